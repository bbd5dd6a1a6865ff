"""Predict mode: what to ask before each decision. The event's sentence is the explanation."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from tcbb.replay.scene import Scene
from tcbb.replay.words import number, plus
from tcbb.trace import Event

_MOST_CHOICES = 4
_POLICIES = {"lru": "LRU", "fifo": "FIFO", "effort": "least effort"}


class Question(NamedTuple):
    prompt: str
    choices: list[str]
    answer: int


def question(scene: Scene, previous: Event, event: Event) -> Question | None:
    """`scene` is as it is before the event."""
    kind = event["type"]
    if kind == "evict":
        return _which_entry(scene, event)
    if scene.best_first:
        if kind in ("prune", "improve") and previous["type"] == "hit":
            return _which_path(scene, event)
        return _which_open_node(scene, event) if kind in ("expand", "goal") else None
    if scene.algorithm == "grec":
        return _down_or_back(scene, event) if kind in ("expand", "descend", "backup") else None
    if kind in ("prune", "expand", "reuse", "recover") and previous["type"] in ("generate", "hit"):
        return _what_fate(scene, previous, event)
    return None


def _what_fate(scene: Scene, previous: Event, event: Event) -> Question:
    node, arc = event["node"], scene.generation
    cost, b, bound = map(number, (arc["cost"], scene.b[node], arc["bound"]))
    facts = f"The arc costs {cost}, b = {b} and the bound is {bound}."
    choices = {"prune": "Prune it", "expand": "Expand it"}
    if scene.options["solved_labels"]:
        choices["reuse"] = "Reuse its path"
    if previous.get("solved"):
        choices["expand"] = "Search it again"
        facts += " It is SOLVED."
    if scene.algorithm == "tcbb" and node in scene.cached:
        facts += f" g = {number(arc['g'])}, and the stored g = {number(scene.cached[node].get('g'))}."
    fate = event["type"] if event["type"] in choices else "expand"
    prompt = f"{facts} What happens to {scene.labels[node]}?"
    return Question(prompt, list(choices.values()), list(choices).index(fate))


def _which_entry(scene: Scene, event: Event) -> Question | None:
    policy = _POLICIES.get(scene.options["eviction"])
    if policy is None:
        return None
    prompt = f"The cache is full, and the policy is {policy}. Which entry goes?"
    return _which_node(scene, prompt, event["node"], scene.cached, lambda node: scene.cells["entry", node][2])


def _which_open_node(scene: Scene, event: Event) -> Question | None:
    def facts(node: int) -> str:
        return f"g {number(scene.g[node])}, h {number(scene.b[node])}"

    def rank(node: int) -> tuple[float, float]:
        return plus(scene.g[node], scene.b[node]), scene.g[node]

    # Nothing on screen tells apart two nodes with the same f and g.
    rivals = (node for node in islice(reversed(scene.open), 50) if rank(node) != rank(event["node"]))
    prompt = f"Which open node is taken next? Ties go to {scene.options['ties'].replace('-', ' ')}."
    return _which_node(scene, prompt, event["node"], rivals, facts)


def _which_node(
    scene: Scene, prompt: str, right: int, rivals: Iterable[int], facts: Callable[[int], str]
) -> Question | None:
    nodes = sorted([right, *islice((node for node in rivals if node != right), _MOST_CHOICES - 1)])
    if len(nodes) == 1:
        return None
    return Question(prompt, [f"{scene.labels[node]}: {facts(node)}" for node in nodes], nodes.index(right))


def _which_path(scene: Scene, event: Event) -> Question:
    node = event["node"]
    prompt = (
        f"{scene.labels[node]} is stored with g = {number(scene.g[node])}, and this path has "
        f"g = {number(scene.generation['g'])}. What happens?"
    )
    return Question(prompt, ["Drop this path", "Take this path"], int(event["type"] == "improve"))


def _down_or_back(scene: Scene, event: Event) -> Question | None:
    if len(scene.stack) < 2:
        return None
    prompt = (
        f"Is the least cost + b below {scene.labels[scene.stack[-1]]} within the bound passed down to it?"
    )
    return Question(prompt, ["Yes: go down", "No: back up"], int(event["type"] == "backup"))
