' Carries a formula's arguments to the server, and its answer back.
Option Explicit
Option Private Module

' `given` holds the formula's name and then its arguments.
Public Function XlccfEvaluate(ByVal given As Variant) As Variant
    Dim values() As Variant, last As Long, i As Long
    XlccfEvaluate = CVErr(xlErrValue)
    On Error GoTo Failed
    For last = UBound(given) To 1 Step -1
        If Not IsMissing(given(last)) Then Exit For
    Next last
    ReDim values(0 To last)
    For i = 0 To last
        If IsObject(given(i)) Then
            ' Value2 would give the first area alone.
            If given(i).Areas.Count > 1 Then Exit Function
            values(i) = CellsOf(UsedPart(given(i)))
        ElseIf Not IsMissing(given(i)) Then
            values(i) = given(i)
        End If
    Next i
    XlccfEvaluate = CVErr(xlErrNA)
    XlccfEvaluate = Unpacked(XlccfCall(values))
Failed:
End Function

' Gives the function wizard its help. `words` holds the formula's description and its arguments', with tabs between.
' The last also stands for the parameters that follow it, which are the numbered tables.
Public Sub XlccfDescribeOne(ByVal formulaName As String, ByVal words As String, ByVal parameters As Long)
#If Mac Then
    ' There MacroOptions with ArgumentDescriptions does not compile.
#Else
    Dim given() As String, texts() As String, i As Long
    given = Split(words, vbTab)
    ReDim texts(0 To parameters - 1)
    For i = 0 To parameters - 1
        texts(i) = given(IIf(i < UBound(given), i + 1, UBound(given)))
    Next i
    Application.MacroOptions Macro:=formulaName, Description:=given(0), Category:="xlccf", ArgumentDescriptions:=texts
#End If
End Sub

' A range's values. Value alone would round money to four decimals, and Value2 alone hide that an entry became a date.
Private Function CellsOf(ByVal area As Range) As Variant
    Dim values As Variant, down As Long, across As Long
    values = area.Value2
    If IsArray(values) Then
        For down = 1 To UBound(values, 1)
            For across = 1 To UBound(values, 2)
                If IsTypedDate(values(down, across), area, down, across) Then values(down, across) = area.Cells(down, across).Value
            Next across
        Next down
    ElseIf IsTypedDate(values, area, 1, 1) Then
        values = area.Value
    End If
    CellsOf = values
End Function

' An entry such as 2/3 or 1-30 becomes no date before 1930. A difference of dates may show as one, and is a number.
Private Function IsTypedDate(ByVal number As Variant, ByVal area As Range, ByVal down As Long, ByVal across As Long) As Boolean
    Dim shown As Variant
    If VarType(number) <> vbDouble Then Exit Function
    If number < 9000 Or number > 2950000 Then Exit Function ' few cells are asked, and none whose date would overflow
    shown = area.Cells(down, across).Value
    If VarType(shown) = vbDate Then IsTypedDate = Year(shown) >= 1930
End Function

' Whole columns, without the million empty rows at their end.
Private Function UsedPart(ByVal area As Range) As Range
    Dim height As Long
    Set UsedPart = area
    If area.Rows.Count < area.Worksheet.Rows.Count Then Exit Function
    height = area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count
    If height < area.Rows.Count Then Set UsedPart = area.Resize(height)
End Function

' `flat` holds the height, the width, and the values row by row.
Private Function Unpacked(ByVal flat As Variant) As Variant
    Dim grid() As Variant, wide As Long, i As Long
    If UBound(flat) = 2 Then
        Unpacked = CellValue(flat(2))
        Exit Function
    End If
    wide = flat(1)
    ReDim grid(0 To flat(0) - 1, 0 To wide - 1)
    For i = 0 To UBound(flat) - 2
        grid(i \ wide, i Mod wide) = CellValue(flat(i + 2))
    Next i
    Unpacked = grid
End Function

Private Function CellValue(ByVal value As Variant) As Variant
    CellValue = value
    If VarType(value) <> vbString Then Exit Function
    If Left$(value, 1) = ChrW(1) Then CellValue = CVErr(CLng(Mid$(value, 2)))
End Function
