"""What failures, tests and repairs do to runs. The rules are those of `availability.dynamics`."""

import numpy as np

from xlccf.model import Floats
from xlccf.solvers.availability.markov import Indices, Mask
from xlccf.solvers.events.choices import first_draws, pick
from xlccf.solvers.events.rig import Ways
from xlccf.solvers.events.runs import Runs


def _among(chosen: Mask, first: Indices, second: Indices) -> tuple[Indices, Indices]:
    """Places are several times quicker than a mask that has no pattern."""
    places = chosen.nonzero()[0]
    return first.take(places), second.take(places)


class Fleet(Runs):
    def begin(self, evened: bool = False, late: bool = False) -> None:
        """Time 0. `evened` gives unlikely draws more runs of less weight. `late`: with the ages of the long run."""
        rig, all_runs = self.rig, np.arange(len(self))
        if len(self.pace):
            self.pace[rig.structure.on_duty] = rig.structure.paces(self.level, self.given)
        for source in np.flatnonzero(rig.lives.kind >= 0).tolist() if late else ():
            self.age[source] = rig.lives.late_ages(source, self.random, len(self))
        drawn, self.weight = first_draws(rig, self.random, len(self), evened)
        states, strikes = np.split(drawn, [len(rig.drawn)])
        self.state[rig.drawn], self.level[rig.drawn] = states, rig.level[states]
        for each in strikes:
            parts, runs, causes = self._victims(each, all_runs)
            self.state[parts, runs] = rig.under[parts, rig.caps.searchsorted(rig.cap[causes])]
            self.level[parts, runs], self.blame[parts, runs] = rig.cap[causes], 2 * len(rig.likes) + causes
        self._wind(*np.indices((rig.sources, len(self))).reshape(2, -1))
        self._recover_later(*np.nonzero(rig.recovery.total[self.state]))
        self._settle(np.ones(len(self), bool))

    def happen(self, clocks: Indices, runs: Indices) -> None:
        """In each of these runs, what that clock stands for."""
        if not len(runs):
            return
        rig, failing = self.rig, np.zeros(len(self), bool)
        own, mending = clocks < rig.count, clocks >= rig.sources
        failing[runs] = ~mending
        self._fail(*_among(own, clocks, runs))
        if (common := ~(own | mending)).any():
            sources, struck = _among(common, clocks, runs)
            self._strike(self._pick(rig.common, sources - rig.count, struck), struck)
            self._wind(sources, struck)
        if mending.any():
            self._mend(*_among(mending, clocks - rig.sources, runs))
        self._settle(failing)

    def _pick(self, ways: Ways, rows: Indices, runs: Indices) -> Indices:
        ends, weights = pick(ways, rows, self.random, self.tilted)
        if weights is not None:
            np.multiply.at(self.weight, runs, weights)
        return ends

    def _fail(self, parts: Indices, runs: Indices) -> None:
        rig = self.rig
        if not rig.moving.any() and (rig.wear.ends < 0).all():
            return self._hit(parts, runs, np.zeros(len(parts)), rig.kind[parts], several=False)
        running, ends = self._rates(parts, runs)[2], np.full(len(parts), -1)
        ends[running] = self._pick(rig.wear, self.state[parts, runs][running], runs[running])
        worn = rig.moving[parts] & running
        self._move(parts[worn], runs[worn], ends[worn], failure=True)
        parts, runs, ends = parts[~worn], runs[~worn], ends[~worn]
        self._strike(ends[ends >= 0], runs[ends >= 0], parts[ends >= 0])
        return self._hit(parts[ends < 0], runs[ends < 0], np.zeros((ends < 0).sum()), rig.kind[parts[ends < 0]])

    def _victims(
        self, strikes: Indices, runs: Indices, first: Indices | None = None
    ) -> tuple[Indices, Indices, Indices]:
        """A random set of members for each strike, less those that it cannot make worse. With their runs and causes."""
        rig, causes = self.rig, self.rig.strike_cause[strikes]
        members = rig.members[causes]
        exposed = self.level[members, runs[:, None]] > rig.cap[causes, None]
        able = (members >= 0) & (exposed | ~rig.spreads[causes, None])
        able &= True if first is None else members != first[:, None]
        ranks = np.where(able, self.random.random(members.shape), 2.0).argsort(axis=1).argsort(axis=1)
        which, place = np.nonzero(able & exposed & (ranks < rig.strike_size[strikes, None]))
        return members[which, place], runs[which], causes[which]

    def _strike(self, strikes: Indices, runs: Indices, first: Indices | None = None) -> None:
        """`first` has the component whose own failure sets each off."""
        if len(strikes):
            parts, hit, causes = self._victims(strikes, runs, first)
            caps = self.rig.cap[causes]
            if first is not None:
                own = self.rig.strike_cause[strikes]
                parts, hit, causes = np.append(parts, first), np.append(hit, runs), np.append(causes, own)
                caps = np.append(caps, np.zeros(len(runs)))
            self._hit(parts, hit, caps, 2 * len(self.rig.likes) + causes)

    def _hit(self, parts: Indices, runs: Indices, caps: Floats, blame: Indices, several: bool = True) -> None:
        """Caps them until they are repaired. `several`: a run may come more than once."""
        rig, at = self.rig, parts * len(self) + runs
        self.blame.ravel()[at] = blame
        if (moving := rig.moving[parts]).any():
            states = rig.under[parts[moving], rig.caps.searchsorted(caps[moving])]
            self._move(parts[moving], runs[moving], states, failure=True)
            parts, runs, caps, at = parts[~moving], runs[~moving], caps[~moving], at[~moving]
        self.level.ravel()[at] = caps
        self.clocks.ravel()[at[caps == 0]] = np.inf
        if not (fresh := self.since.take(at) == np.inf).all():
            parts, runs, at = parts[fresh], runs[fresh], at[fresh]
        self.since.ravel()[at] = self.now[runs]
        if len(self.hidden):
            unseen = rig.interval[parts] > 0
            first, interval = rig.first_test[parts[unseen]], rig.interval[parts[unseen]]
            done = np.floor((self.now[runs[unseen]] - first) / interval + 1).clip(0)
            self.hidden.ravel()[at[unseen]] = True
            self.clocks[rig.sources :].ravel()[at[unseen]] = first + done * interval
            parts, runs = parts[~unseen], runs[~unseen]
        self._report(parts, runs, several)

    def _report(self, parts: Indices, runs: Indices, several: bool) -> None:
        """Their repairs begin, or they queue in the order of their rows."""
        rig = self.rig
        if rig.crews:
            if several:
                order = np.lexsort((parts, rig.crew[parts], runs))
                parts, runs = parts[order], runs[order]
            crews = rig.crew[parts]  # -1, for none, is a crew with room for all
            lines, order = crews * len(self) + runs, runs * len(rig.size) + crews
            jobs = self.jobs.take(lines) + (np.arange(len(order)) - order.searchsorted(order) if several else 0)
            np.add.at(self.jobs.ravel(), lines, np.int32(1))
            waits = jobs >= rig.size[crews]
            waiting, their = _among(waits, parts, runs)
            self.turn[their] += rig.count
            self.ticket[waiting, their] = self.turn[their] + waiting
            parts, runs = _among(~waits, parts, runs)
        self._finish_later(parts, runs, rig.repair_rate[parts])

    def _move(self, parts: Indices, runs: Indices, states: Indices, failure: bool) -> None:
        """Components with transitions. One is in order while it is in its first state."""
        rig, pairs = self.rig, (parts, runs)
        self.state[pairs], self.level[pairs], home = states, rig.level[states], states == rig.first[parts]
        self.since[pairs] = np.where(home, np.inf, np.minimum(self.since[pairs], self.now[runs] if failure else np.inf))
        self.blame[parts[home], runs[home]] = rig.kind[parts[home]]
        self._wind(parts, runs)
        self._recover_later(parts, runs)

    def _mend(self, parts: Indices, runs: Indices) -> None:
        rig = self.rig
        self.clocks[rig.sources :].ravel()[parts * len(self) + runs] = np.inf
        if (moving := rig.moving[parts]).any():
            pairs = parts[moving], runs[moving]
            self._move(*pairs, self._pick(rig.recovery, self.state[pairs], pairs[1]), failure=False)
            parts, runs = parts[~moving], runs[~moving]
        if len(self.hidden):
            found = self.hidden[parts, runs] & (rig.repair_rate[parts] > 0)
            self.hidden[parts, runs] = False
            self._report(parts[found], runs[found], several=False)
            parts, runs = parts[~found], runs[~found]
        at = parts * len(self) + runs
        self.level.ravel()[at] = rig.level.take(self.state.take(at))
        self.since.ravel()[at] = np.inf
        self.blame.ravel()[at] = rig.kind[parts]
        if rig.crews:
            self._call_next(rig.crew[parts], runs)
        if len(self.age):
            self.age.ravel()[at], self.stamp.ravel()[at] = 0.0, self.now[runs]
        self._wind(parts, runs)

    def _call_next(self, crews: Indices, runs: Indices) -> None:
        lines = crews * len(self) + runs
        self.jobs.ravel()[lines] = jobs = self.jobs.take(lines) - 1
        crews, runs = _among(jobs >= self.rig.size[crews], crews, runs)
        served = self.rig.served[crews]
        parts = served[np.arange(len(runs)), self.ticket[served, runs[:, None]].argmin(axis=1)]
        self.ticket[parts, runs] = np.inf
        self._finish_later(parts, runs, self.rig.repair_rate[parts])

    def _settle(self, failing: Mask) -> None:
        """Sets who runs. Each spare that a failure calls may fail to start, which calls the next."""
        rig, structure, runs = self.rig, self.rig.structure, np.arange(len(self))
        levels = self.level
        self.given = given = structure.given(levels)
        while len(self.pace) and len(runs):
            paces = structure.paces(levels, given)
            rows, columns = np.nonzero(
                paces != (self.pace if levels is self.level else self.pace[:, runs])[structure.on_duty]
            )
            pairs = parts, changed = structure.on_duty[rows], runs[columns]
            before = self.pace[pairs]
            if len(self.age):
                self.age[pairs] += (self.now[changed] - self.stamp[pairs]) * before
                self.stamp[pairs] = self.now[changed]
            self.pace[pairs] = paces[rows, columns]
            self._wind(parts, changed)
            called = rig.risky[parts] & (before == 0) & failing[changed] & (self.level[pairs] > 0)
            failed = np.flatnonzero(called)[self._pick(rig.starts, parts[called], changed[called]) == 1]
            self._hit(parts[failed], changed[failed], np.zeros(len(failed)), len(rig.likes) + rig.kind[parts[failed]])
            runs = np.unique(changed[failed])
            if len(runs):
                levels = self.level[:, runs]
                self.given[:, runs] = given = structure.given(levels)
        self.down = structure.is_down(self.given)
