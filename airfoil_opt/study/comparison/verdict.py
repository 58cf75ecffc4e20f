"""A comparison's outcome in sentences. A supersonic figure leads in nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.report.pressure.contenders import LEVEL, Contender, explanation, lead, ranked
from airfoil_opt.report.tables import brief_flow_text
from airfoil_opt.study.comparison.misses import miss_sentences
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, Entry, contenders
from airfoil_opt.study.comparison.tables import figures, signs_of_lift
from xfoil_bridge import Flow

_MOST_FLOWS, _MOST_MEASURED = 3, 3

AtLifts = dict[float, list[Contender]]


def comparison_verdict(request: PolarsRequest, comparison: Entries) -> str:
    """The winners at the lifts and the errors, in the first few flows; and the polars' leaders."""
    shown = dict(list(comparison.items())[:_MOST_FLOWS])
    contests = {
        flow: {cl: contenders(entries, index) for index, cl in enumerate(request.lifts)}
        for flow, entries in shown.items()
        if len(entries) > 1 and request.lifts
    }
    sentences = [f"At {brief_flow_text(flow)}, {_winners(at_lifts)}." for flow, at_lifts in contests.items()]
    sentences.append(_clearest_lead(contests))
    sentences += islice(miss_sentences(request, comparison), _MOST_MEASURED)
    for flow, entries in list(shown.items())[: 1 if any(sentences) else None]:
        where = f"{'Over the polars at' if contests else 'At'} {brief_flow_text(flow)}"
        unsolved = "no angle was solved"
        if void := sum(entry.polar.supersonic_points for entry in entries):
            where += f", with {void} supersonic {'point' if void == 1 else 'points'} left out"
            unsolved = "no subsonic angle was solved"
        sentences.append(f"{where}: {'; '.join(_leaders(entries, bool(contests))) or unsolved}.")
    return " ".join(filter(None, [*sentences, f"By {request.solver.label}."]))


def _winners(at_lifts: AtLifts) -> str:
    """Such as `e387 has the least drag at Cl 0.3 and 0.8, and clarky at Cl 1.2`, and who is missing."""
    won: dict[str, list[str]] = defaultdict(list)
    missing: dict[str, list[str]] = defaultdict(list)
    for cl, own in at_lifts.items():
        order, share = ranked(own), lead(own)
        if order:
            is_level = share is not None and share < LEVEL
            won[order[0].name].append(f"{cl:zg}" + (f" (level with {order[1].name})" if is_level else ""))
        if absent := [contender.name for contender in own if not contender.cd]:
            missing[" or ".join(absent) if order else "any airfoil"].append(f"{cl:zg}")
    wins = [
        f"{name}{'' if place else ' has the least drag'} at Cl {_listed(lifts)}"
        for place, (name, lifts) in enumerate(won.items())
    ]
    gaps = [f"there is no figure for {names} at Cl {_listed(lifts)}" for names, lifts in missing.items()]
    return "; ".join(filter(None, [_listed(wins, ", and "), *gaps]))


def _listed(words: Sequence[str], last_joint: str = " and ") -> str:
    return last_joint.join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _clearest_lead(contests: dict[Flow, AtLifts]) -> str:
    """Where the greatest lead comes from. The report has such a sentence for every lift."""
    places = [(flow, cl) for flow, at_lifts in contests.items() for cl in at_lifts]
    if not places:
        return ""
    flow, cl = max(places, key=lambda place: lead(contests[place[0]][place[1]]) or 0)
    where = f"{reynolds_text(flow)} and Cl {cl:zg}" if len(contests) > 1 else f"Cl {cl:zg}"
    return explanation(contests[flow][cl], where)


def _leaders(entries: Sequence[Entry], has_winner: bool) -> Iterator[str]:
    rows = [(entry.label, row) for entry in entries if (row := figures(entry, ()))["least_cd"] is not None]
    if not rows:
        return
    if not has_winner:  # the least drag anywhere would distract from that at the lifts
        name, row = min(rows, key=lambda item: item[1]["least_cd"])
        yield f"least Cd, {name} ({row['least_cd']:.5f})"
    name, row = max(rows, key=lambda item: abs(item[1]["best_lift_to_drag"]))
    yield f"best L/D, {name} ({row['best_lift_to_drag']:z.1f})"
    for sign in signs_of_lift(entries):
        key, shown = ("cl_max", "shows_stall") if sign > 0 else ("cl_min", "shows_negative_stall")
        title = "most lift" if sign > 0 else "most negative lift"
        name, row = max(rows, key=lambda item: sign * item[1][key])
        # A bound can show that its airfoil leads, but not that it trails.
        if open_ended := [other for other, theirs in rows if other != name and not theirs[shown]]:
            yield f"{title}, undecided, since no stall was seen on {' or '.join(open_ended)}"
        else:
            yield f"{title}, {name} ({'' if row[shown] else '≥' if sign > 0 else '≤'}{row[key]:z.2f})"
    if unsolved := [entry.label for entry in entries if entry.label not in dict(rows)]:
        yield f"no figures for {' or '.join(unsolved)}"
