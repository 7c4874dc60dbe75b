"""What each job does and to which part, and which job each row of the history belongs to."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from marram.files.records.codes import FAILURE, RENEWAL
from marram.files.records.job_words import (
    RENEWING,
    SIDES,
    PhraseRules,
    action_of,
    known_part,
    noun_phrases,
    plain,
)
from marram.files.review.history import Entry
from marram.pms.model import Job, Machine, Record, Work

_WORKS: dict[str, Work] = {"inspect": "inspect", "test": "test", "survey": "survey"}
_WORKS |= dict.fromkeys(RENEWING, "renew")


class Words(NamedTuple):
    """What a text says, apart from the name of its machine."""

    action: str
    nouns: tuple[str, ...]
    head: str  # the part that it is chiefly about; nothing if it names none
    places: frozenset[str]  # numbers and sides


@lru_cache(maxsize=50_000)
def _words(text: str, machine: str) -> Words:
    own = {*chain(*noun_phrases(machine)), *plain(machine).split()}
    runs = [kept for run in noun_phrases(text) if (kept := [w for w in run if w not in own])]
    if any(word != "cylinder" and known_part(word) for word in chain(*runs)):
        # In "exhaust valve cyl. 3" the cylinder is only the place.
        runs = [run[:-1] if run[-1] == "cylinder" else run for run in runs if run != ["cylinder"]]
    nouns = tuple(dict.fromkeys(chain(*runs)))
    parts = [run[-1] for run in runs if known_part(run[-1])] or list(filter(known_part, nouns))
    places = {w for w in plain(text).split() if w in SIDES or (w.isdigit() and len(w) < 3)} - own
    action = action_of(text)
    head = parts[0] if parts else runs[0][-1] if runs else ""
    return Words(action.name if action else "", nouns, head, frozenset(places))


class Matcher:
    """Reads titles with the help of the mapping's own words and parts."""

    def __init__(self, words: Mapping[str, str], parts: Mapping[str, str]) -> None:
        self._meanings = PhraseRules(words, without="others")
        self._parts = PhraseRules(parts)
        self._said: dict[Job, Words] = {}
        self.unread: list[Job] = []

    def words(self, text: str, machine: Machine) -> Words:
        found = _words(text, machine.name)
        _, meaning = self._meanings.find(text) or ("", "")
        if meaning == "renewal" and found.action not in RENEWING:
            found = found._replace(action="overhaul")
        elif meaning == "ignore" and found.action in (*RENEWING, ""):
            found = found._replace(action="service")
        _, part = self._parts.find(text) or ("", "")
        if part:
            found = found._replace(nouns=(part,), head=part)
        return found

    def new_job(self, machine: Machine, title: str, action: str = "", subject: str = "") -> Job:
        """Add a job to a machine. `action` and `subject` are from columns of their own."""
        said = self.words(f"{subject}, {title}" if subject else title, machine)
        said = said._replace(action=said.action or self.words(action, machine).action)
        job = Job(machine, title or action, _WORKS.get(said.action, "other"), " ".join(said.nouns))
        self._said[job] = said
        if not said.action:
            self.unread.append(job)
        machine.jobs.append(job)
        return job

    def settle_parts(self, machine: Machine) -> None:
        """Decide which of a machine's jobs renew all of it, and which give way to another."""
        renewing = [job for job in machine.jobs if job.work == "renew"]
        named = self._parts.values()
        overhauls = [job for job in renewing if self._said[job].action == "overhaul"]
        # In "Overhaul as per table 4", the other words name no part.
        vague = [j for j in overhauls if not (known_part(h := self._said[j].head) or h in named)]
        if len(vague) == 1 and len(overhauls) == 1:
            (whole,) = vague
            whole.part = ""
            self._said[whole] = self._said[whole]._replace(nouns=(), head="")
        firsts: dict[tuple[str, frozenset[str]], Job] = {}
        for job in sorted(renewing, key=lambda job: job.running or job.calendar or 1e9):
            first = firsts.setdefault((job.part, self._said[job].places), job)
            job.gives_way_to = None if first is job else first

    def enter(self, machine: Machine, entries: Sequence[tuple[Entry, str]], *, infers: bool) -> int:
        """Give a machine's jobs their records, each of which may name a part of it.

        With no list, it `infers` the jobs. Return how many renewals belong to no job.
        """
        numbers = {job.number.casefold(): job for job in machine.jobs if job.number}
        found: dict[tuple[str, str, int], Job | None] = {}
        overhauls, strays = list[Record](), 0
        for (kind, number, title, record), subject in entries:
            if kind == FAILURE:
                continue
            job = numbers.get(number.casefold())
            if job is None:
                if (key := (title, subject, kind)) not in found:
                    found[key] = self._by_title(machine, title, subject, kind, infers=infers)
                job = found[key]
            if job and job.done and job.done[-1].moment == record.moment:
                job.done[-1] = job.done[-1].with_line(record)
            elif job:
                job.done.append(record)
            elif kind == RENEWAL and not subject:
                said = self.words(title, machine)
                if said.action in RENEWING and not said.nouns:
                    overhauls.append(record)
            strays += job is None and kind == RENEWAL
        if infers:
            self.settle_parts(machine)
        renewing = [job for job in machine.jobs if job.work == "renew" and not job.gives_way_to]
        for job in renewing:
            greater = [
                j for j in machine.jobs if j.gives_way_to is job or (job.part and self._is_whole(j))
            ]
            job.overhauls = [*overhauls, *(record for other in greater for record in other.done)]
        for (kind, number, _, record), subject in entries:
            if kind == FAILURE:
                numbered = numbers.get(number.casefold())
                self._blame(
                    machine,
                    renewing,
                    record,
                    subject,
                    numbered and (numbered.gives_way_to or numbered),
                )
        return strays

    def _is_whole(self, job: Job) -> bool:
        return job.work == "renew" and not job.part and not self._said[job].places

    def _by_title(
        self, machine: Machine, title: str, subject: str, kind: int, *, infers: bool
    ) -> Job | None:
        same = [job for job in machine.jobs if plain(job.title) == plain(title)]
        if len(same) == 1 and not subject:
            return same[0]
        said = self.words(f"{subject}, {title}" if subject else title, machine)
        work = _WORKS.get(said.action)
        if (
            work is None
            and kind == RENEWAL
            and not said.action
            and (infers or len(machine.jobs) == 1)
        ):
            work = "renew"
        if work is None:
            return None
        alike = [job for job in machine.jobs if job.work == work]
        best = self._nearest([job for job in alike if job.part], said)
        if not best and not known_part(said.head) and (said.action != "renew" or not said.nouns):
            best = [job for job in alike if not job.part and self._said[job].places <= said.places]
            best = [job for job in best if not job.gives_way_to]
        if not best and len(alike) == 1 and not said.nouns and said.action != "overhaul":
            best = alike
        if not best and infers and work == "renew":
            return self.new_job(machine, title, "Overhaul", subject)
        return best[0] if len(best) == 1 else None

    def _nearest(self, jobs: Sequence[Job], said: Words) -> list[Job]:
        """Return the jobs on the part that a text names: several, if it doesn't say which."""
        scores = {
            job: (
                own.head == said.head,
                len({*own.nouns} & {*said.nouns}),
                len(own.places & said.places),
            )
            for job in jobs
            if (own := self._said[job]).head in said.nouns or (not job.part and own.places)
            if not (own.places and said.places) or own.places & said.places
        }
        best = max(scores.values(), default=None)
        return [job for job, score in scores.items() if score == best]

    def _blame(
        self,
        machine: Machine,
        jobs: Sequence[Job],
        record: Record,
        subject: str,
        numbered: Job | None,
    ) -> None:
        """Count a breakdown against the job that is there to prevent it."""
        machine.breakdowns.append(record)
        said = self.words(f"{subject}, {record.text}" if subject else record.text, machine)
        whole = [job for job in jobs if self._is_whole(job)]
        parts = [job for job in jobs if job not in whole]
        found = [numbered] if numbered in jobs and numbered else self._nearest(parts, said)
        is_vague = not found and not known_part(said.head)
        if is_vague and len(jobs) == 1 and not said.nouns:
            found = list(jobs)
        if len(found) == 1:
            found[0].breakdowns.append(record)
            return
        for job in parts if is_vague else found:
            job.unclear.append(record)
        if whole and not found:
            whole[0].breakdowns.append(record)
        elif not found:
            machine.uncovered.append(record)
