"""A fault tree as Open-PSA XML, in the plainest form, which other tools read."""

import re
from collections.abc import Sequence

from lxml import etree

from marram.files.open_psa.markup import Element
from marram.model.fault_tree import FaultTree, Term, TreeNode

_NOT_IN_NAMES = re.compile("[^0-9A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-Ωά-ώА-я]+")
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def open_psa_text(
    name: str, tree: FaultTree, terms: Sequence[Sequence[Term]], notes: Sequence[str] = ()
) -> str:
    """Return a tree of `at_least` gates as XML. A name that has to change is kept in a label."""
    root = etree.Element("opsa-mef")
    for note in notes:
        root.append(etree.Comment(f" {_NOT_IN_XML.sub(' ', note).replace('-', '‐')} "))
    container = etree.SubElement(root, "define-fault-tree", name=_identifier(name))
    data = etree.SubElement(root, "model-data")
    nodes = [*tree.nodes, TreeNode("at_least", (tree.top,), 1)]
    top = len(tree.nodes) if tree.top < len(tree.events) else tree.top
    used = sorted({top, *tree.below([tree.top])})
    taken: dict[str, int] = {}

    def unique(wanted: str) -> str:
        text = stem = _identifier(wanted)
        while text.lower() in taken:
            taken[stem.lower()] += 1
            text = f"{stem}_{taken[stem.lower()]}"
        taken[text.lower()] = 1
        return text

    names = {n: unique(nodes[n].name or ("system" if n == top else f"gate_{n}")) for n in used}

    def refer(parent: Element, number: int) -> None:
        kind = "basic-event" if number < len(tree.events) else "gate"
        etree.SubElement(parent, kind, name=names[number])

    for number in (n for n in reversed(used) if n >= len(tree.events)):
        node = nodes[number]
        gate = _define(container, "define-gate", names[number], node)
        vote = 1 < node.count < len(node.inputs)
        inputs = node.inputs if vote else tuple(dict.fromkeys(node.inputs))
        if not inputs:
            etree.SubElement(gate, "constant", value=str(node.count == 0).lower())
        elif vote:
            gate = etree.SubElement(gate, "atleast", min=str(node.count))
        elif len(inputs) > 1:
            gate = etree.SubElement(gate, "or" if node.count == 1 else "and")
        seen = set()
        for child in inputs:
            if child in seen:  # a vote may not name one input twice, so it gets another name
                alias = unique(names[child])
                refer(etree.SubElement(container, "define-gate", name=alias), child)
                etree.SubElement(gate, "gate", name=alias)
            else:
                refer(gate, child)
            seen.add(child)
    for number in (n for n in used if n < len(tree.events)):
        _any_of(_define(data, "define-basic-event", names[number], nodes[number]), terms[number])
    etree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{etree.tostring(root, encoding="unicode")}\n'


def _identifier(name: str) -> str:
    text = _NOT_IN_NAMES.sub("_", name).strip("_") or "unnamed"
    return f"_{text}" if text[0].isdigit() else text


def _define(parent: Element, tag: str, name: str, node: TreeNode) -> Element:
    element = etree.SubElement(parent, tag, name=name)
    label = ": ".join(each for each in (node.name != name and node.name, node.label) if each)
    if label := _NOT_IN_XML.sub(" ", label).strip():
        etree.SubElement(element, "label").text = label
    return element


def _any_of(parent: Element, terms: Sequence[Term]) -> None:
    """Write 1 - Π(1 - term), or the only term."""
    if len(terms) > 1:
        parent = etree.SubElement(_one_less(parent), "mul")
    for function, arguments in terms or [("float", (0.0,))]:
        holder = _one_less(parent) if len(terms) > 1 else parent
        if function != "float":
            holder = etree.SubElement(holder, function)
        for value in arguments:
            etree.SubElement(
                holder, "float", value=repr(float(value if abs(value) > 1e-100 else 0))
            )
        if function != "float":
            etree.SubElement(holder, "system-mission-time")


def _one_less(parent: Element) -> Element:
    difference = etree.SubElement(parent, "sub")
    etree.SubElement(difference, "float", value="1")
    return difference
