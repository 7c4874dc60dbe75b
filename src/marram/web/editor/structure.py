"""What must work: a tree to edit, beside its block diagram."""

from collections.abc import Callable
from functools import partial
from typing import Any

from marram.errors import MarramError
from marram.model import Node, Study
from marram.report.diagram import block_diagram
from marram.schema.maps import Record
from marram.schema.paths import Path, value_at, with_value, without
from marram.schema.sections.structures import GATE, NODE
from marram.web.controls import Dialog, Field, ask_name, box, button, checklist, text
from marram.web.editor import nodes
from marram.web.editor.entries import ask_to_rename, delete, require_free
from marram.web.editor.fields import field, grid
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.layers import Layers
from marram.web.editor.tables import section_table
from marram.web.editor.wording import in_words
from marram.web.layout import heading
from marram.web.outcome import fragment
from marram.wording import listed

SYSTEM: Path = ("system",)
_CLICK = """(event) => {
  const group = event.target.closest("[data-group]");
  if (group) emit(group.dataset.group);
}"""
_MOST_MEMBERS = 300  # of one gate; a page with more is too slow to use


def roots(layers: Layers) -> dict[str, Path]:
    """Return where each structure of a study stands, by its title."""
    return {
        "System": SYSTEM,
        **{f"Group {name}": ("groups", name) for name in layers.names("groups")},
        **{f"Phase {name}": ("phases", name, "system") for name in layers.names("phases")},
        **{
            f"Function {name}": ("functions", name, "needs")
            for name in layers.names("functions")
            if layers.value(("functions", name, "supplies")) is None
        },
    }


class StructureView:
    def __init__(self, form: Form, title: str = ""):
        self.form, self.editor = form, form.editor
        system = f"Group {in_words(form.layers.value(SYSTEM))}"  # if it only names a group
        self.title = title or (system if system in roots(form.layers) else "System")
        with heading("Structure", "What must work for the system to work."):
            button("Add a named group", self._ask_for_group, symbol="add")
        form.region(lambda: (list(roots(form.layers)), self.title), self._chooser, "actions")
        form.region(self._unused, self._warn_of_unused)
        with box("split"):
            form.region(lambda: (self.root, _outline(self.tree)), self._tree, "card tree")
            form.region(
                lambda: (self.editor.draft.verdict, self.root), self._diagram, "card beside"
            )
        section_table(form, "functions", "h2", lambda name: self._show(f"Function {name}"))

    @property
    def root(self) -> Path:
        return roots(self.form.layers).get(self.title, SYSTEM)

    @property
    def tree(self) -> Any:
        """The structure as written. Left out, the system is every component in series."""
        layers = self.form.layers
        tree = layers.value(self.root)
        if tree is None and self.root == SYSTEM:
            return {"series": layers.names("components")}
        return None if tree == "none" and self.root[0] == "phases" else tree

    def _show(self, title: str) -> None:
        self.title = title
        self.editor.refresh()

    def _edit(self, at: Path, change: Callable[[Any], Any]) -> None:
        self.editor.put(self.root, with_value(self.tree, at, change(value_at(self.tree, at))))

    def _chooser(self, shape: tuple[list[str], str]) -> None:
        titles = {title: title for title in shape[0]}
        shown = self.title if self.title in titles else "System"
        Field("Structure shown", shown, self._show, options=titles, cell=True)
        if (root := self.root)[0] == "groups":

            def follow(name: str) -> None:
                self._show(f"Group {name}")

            button("Rename", lambda: ask_to_rename(self.editor, root, follow))
            button("Delete", lambda: delete(self.editor, root), "danger")

    def _unused(self) -> list[str]:
        layers = self.form.layers
        if layers.value(SYSTEM) is None:
            return []
        trees = (layers.value(root) for root in roots(layers).values())
        used = {name for tree in trees for name in nodes.names_in(tree)}
        for function in layers.names("functions"):
            used.update(layers.names("functions", function, "supplies"))
        used |= {name.rpartition("#")[0] for name in used}
        return [name for name in layers.names("components") if name not in used]

    def _warn_of_unused(self, names: list[str]) -> None:
        if names:
            text(f"In no structure, so failing stops nothing: {listed(names, most=8)}.", "notice")

    def _diagram(self, _: Any) -> None:
        study = self.editor.draft.verdict.study
        if study and self.editor.alternative:
            study = study.alternatives.get(self.editor.alternative)
        if study is None:
            text("The diagram appears once the study has no problems.", "empty")
        elif node := _node_at(study, self.root):
            picture = fragment(block_diagram(study, node)).classes("diagram")
            picture.on("click", lambda event: self._show(f"Group {event.args}"), js_handler=_CLICK)
        else:
            text("There is nothing to draw.", "empty")

    def _tree(self, _: Any) -> None:
        tree, root = self.tree, self.root
        self.form.note(root)
        if tree is not None:
            self._node(tree, (), nodes.BLOCKS)
        if tree is None or isinstance(tree, str):
            if tree is None and root[0] == "phases":
                text("This phase has no structure of its own.", "help")

            def build(kind: str, names: list[str]) -> None:
                self._edit((), lambda _: nodes.gate(kind, names))

            button("Build a structure", lambda: self._choose("New structure", nodes.BLOCKS, build))
        elif root[0] == "phases":
            button(
                "Use the study's system", lambda: self.editor.change(self.form.layers.remove(root))
            )

    def _node(self, node: Any, at: Path, kinds: dict[str, str]) -> None:
        kind, layers = nodes.kind_of(node), self.form.layers
        with box("node-head"):
            if kind:

                def change(kind: str) -> None:
                    self._edit(at, lambda node: nodes.as_kind(node, kind))

                options = {kind: kind, **kinds} if kind not in kinds else kinds
                Field("Kind of group", kind, change, options=options, cell=True, key=repr(at))
            elif isinstance(node, str) and node in layers.names("groups"):
                button(node, lambda: self._show(f"Group {node}"), "link")
                text("group", "tag", "span")
            else:
                text(in_words(node), "strong")
                text(in_words(layers.value(("components", in_words(node), "name"))), "help")
            if at and isinstance(at[-1], int):
                self._tools(at[:-1], at[-1], kind.replace("_", " ") if kind else in_words(node))
        if at:
            self.form.note((*self.root, *at))
        if kind:
            with box("branch"):
                self._inside(node, at, kind)

    def _tools(self, parent: Path, index: int, name: str) -> None:
        def move(step: int) -> None:
            def moved(of: list[Any]) -> list[Any]:
                rest, to = without(of, (index,)), max(index + step, 0)
                return [*rest[:to], of[index], *rest[to:]]

            self._edit(parent, moved)

        def remove() -> None:
            self._edit(parent, lambda of: without(of, (index,)))

        with box("tools"):
            button(f"Move {name} up", lambda: move(-1), "icon", symbol="arrow_upward")
            button(f"Move {name} down", lambda: move(1), "icon", symbol="arrow_downward")
            button(f"Take {name} out", remove, "icon", symbol="close")

    def _inside(self, node: Any, at: Path, kind: str) -> None:
        if isinstance(record := NODE.inner(kind) or GATE.inner(kind), Record):
            grid(self.form, (*self.root, *at, kind), inputs(record))
        if kind == "fails_if":
            return self._node(node[kind], (*at, kind), nodes.GATES)
        if kind == "network":
            return self._links(node, (*at, kind, "links"))
        kinds = nodes.GATES if kind in nodes.GATES else nodes.BLOCKS
        of = nodes.members(node)
        for index, member in enumerate(of[:_MOST_MEMBERS]):
            self._node(member, (*at, *nodes.members_at(kind), index), kinds)
        if len(of) > _MOST_MEMBERS:
            text(f"The other {len(of) - _MOST_MEMBERS:,} are on the YAML page.", "help")

        def add(_: str, names: list[str]) -> None:
            self._edit(at, lambda node: nodes.with_members(node, nodes.members(node) + names))

        def gather(kind: str, names: list[str]) -> None:
            self._edit(at, lambda node: nodes.gathered(node, kind, names))

        with box("actions"):
            for label, options, accept in (
                ("Add members", {}, add),
                ("Add a group", kinds, gather),
            ):
                choose = partial(self._choose, label, options, accept)
                button(label, choose, "link", symbol="add", key=f"{label} {at}")

    def _links(self, node: Any, at: Path) -> None:
        ends, count = {name: name for name in nodes.TERMINALS}, len(nodes.links(node))
        for index in range(count):
            with box("node-head"):
                for side, label in enumerate(("From", "To")):
                    key = Input(
                        "", label, widget="name", options=ends, among=("components", "groups")
                    )
                    field(self.form, (*self.root, *at, index, side), key, row=f"link {index + 1}")
                self._tools(at, index, f"link {index + 1}")

        def add() -> None:
            self._edit((*at, count), lambda _: list(nodes.TERMINALS))

        button("Add a link", add, "link", symbol="add", key=f"link {at}")

    def _choose(
        self, title: str, kinds: dict[str, str], accept: Callable[[str, list[str]], Any]
    ) -> None:
        """Ask which components and groups are meant, and for a new gate, of which kind."""
        layers, dialog, chosen = self.form.layers, Dialog(title), list[str]()
        groups = {n: "A group" for n in layers.names("groups") if ("groups", n) != self.root}
        with dialog.body:
            kind = Field("Kind", next(iter(kinds)), options=kinds) if kinds else None
            if kinds:
                text("Members that stand where the new group goes are moved into it.", "help")
            checklist("Members", layers.titles("components") | groups, chosen, lambda _: None)

        def finish() -> None:
            if not chosen:
                raise MarramError("Tick at least one member.")
            accept(kind.value if kind else "", chosen)

        dialog.offer("Add", finish, "primary")

    def _ask_for_group(self) -> None:
        def named(name: str) -> None:
            def add(kind: str, names: list[str]) -> None:
                self.title = f"Group {name}"
                self.editor.put(("groups", name), nodes.gate(kind, names))

            require_free(self.form.layers, ("groups",), name)
            self._choose(f"Group {name}", nodes.BLOCKS, add)

        help = "A named group can be used in several structures."
        ask_name("New named group", named, verb="Next", help=help)


def _outline(node: Any) -> Any:
    """Return what decides the tree's rows, without what its fields show."""
    kind = nodes.kind_of(node)
    if kind == "network":
        return kind, len(nodes.links(node))
    return (kind, [_outline(member) for member in nodes.members(node)]) if kind else node


def _node_at(study: Study, root: Path) -> Node | None:
    if root == SYSTEM:
        return study.system
    name = str(root[1])
    if root[0] == "groups":
        return study.groups.get(name)
    if root[0] == "functions":
        return study.functions[name].needs if name in study.functions else None
    phase = study.phases.get(name)
    return (phase.system or study.system) if phase and phase.needed else None
