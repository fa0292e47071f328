"""What a guest's screen and the facilitator's have in common."""

from htpy import Node, button, div, form, h1, h2, input, label, nav, span

from quotalab_app.markup import action
from quotalab_app.pages.header import PROJECTOR_BUTTON, THEME_BUTTON
from quotalab_app.workshop.rooms import Room


def bar(title: str, *tools: Node) -> Node:
    """In place of the dashboard's, whose stock and pages are not the room's."""
    return div(".bar.room-bar")[
        h1["Quotalab"],
        span(".room-title", dir="auto")[title],
        div(".bar-tools")[tools, action("Leave", "leave"), PROJECTOR_BUTTON, THEME_BUTTON],
    ]


def heading(room: Room, status: Node = None) -> Node:
    number, question, state, *_ = room.shown
    earlier = nav(aria_label="Rounds")[
        (
            action(
                each.number,
                "look_at",
                str(each.number),
                aria_label=f"Round {each.number}",
                aria_pressed=str(each.number == number).lower(),
            )
            for each in room.rounds
        )
    ]
    return div(".round", id="round")[
        h2[span(class_=["state", state])[state], f"Round {number}", question and f": {question}"],
        status,
        earlier if len(room.rounds) > 1 else None,
    ]


def text_box(caption: str, name: str, **attributes: str | bool) -> Node:
    """It has no `maxlength`, which would cut pasted text short without a word."""
    return label(".text-box")[caption, input({"type": "text", "name": name} | attributes)]


def one_box_form(name: str, box: Node, go: str) -> Node:
    return form(".one-box", id=f"form-{name}", data_action=name, autocomplete="off")[
        box, button(".primary")[go]
    ]


def hidden(name: str, value: int) -> Node:
    return input(type="hidden", name=name, value=value)
