"""The facilitator's screen. It is projected, so it shows neither the key nor a coming surprise."""

from htpy import Node, button, div, form, li, p, span, strong, ul

from quotalab_app.controls.rail import fold
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card
from quotalab_app.pages.workshop import board, frame, scores, switches
from quotalab_app.pages.workshop.invitation import invitation
from quotalab_app.pages.workshop.lobby import delete_button
from quotalab_app.workshop import limits
from quotalab_app.workshop.rooms import CLOSED, OPEN, REVEALED, Room
from quotalab_app.workshop.surprises import surprises_for


def _is_gathering(room: Room) -> bool:
    return room.latest.number == 1 and room.latest.state == OPEN and not room.entries


def jobs(view: View, room: Room) -> dict[str, Job]:
    return scores.jobs(room)


def _may_go_on(room: Room) -> bool:
    return room.latest.state == REVEALED and room.latest.number < limits.MAX_ROUNDS


def header(view: View, room: Room) -> Node:
    number, state = str(room.latest.number), room.latest.state
    steps: Node = None
    if state == OPEN:
        steps = action(f"Close round {number}", "close", number, "primary", id="close")
    elif state == CLOSED:
        sure = f"Show every guest the results of round {number}? It cannot be reopened after that."
        steps = [
            action("Reopen", "reopen", number, id="reopen"),
            action("Reveal", "reveal", number, "primary", id="reveal", data_confirm=sure),
        ]
    elif _may_go_on(room):
        words = f"Open round {room.latest.number + 1}"
        steps = button(".primary", id="next", form=f"form-after-{number}")[words]
    return frame.bar(room.title, steps)


def _surprise(room: Room) -> Node:
    possible, (number, _, state, _, chosen) = surprises_for(room.base), room.latest
    if not possible:
        return None
    is_out = state == REVEALED
    if is_out:
        note = f"Spring one now on every policy of round {number}."
    elif chosen:
        note = "One is ready. No screen names it until the reveal."
    else:
        note = f"Choose one for round {number}. It stays hidden until the reveal."
    buttons = [
        action(
            surprise.title,
            "surprise",
            f"{number} {name}",
            data_tip=surprise.story,
            aria_pressed=str(surprise == chosen).lower() if is_out else None,
        )
        for name, surprise in possible.items()
    ]
    undo = action("No surprise", "surprise", str(number)) if chosen else None
    return fold("Surprise", div(".stack")[p(".muted")[note], div(".row")[buttons, undo]])


def _next_round(view: View, room: Room) -> Node:
    after = room.latest.number
    return fold(
        "Next round",
        form(".stack", id=f"form-after-{after}", data_action="next_round", autocomplete="off")[
            frame.hidden("after", after),
            frame.text_box(f"Question for round {after + 1} (optional)", "question"),
            switches.draw(view),
        ],
        opened=True,
    )


def _guests(room: Room) -> Node:
    def row(guest: int, name: str) -> Node:
        sure = f"Remove {name}, with their policies and votes in every round?"
        remove = action(
            "×", "remove", str(guest), "quiet", data_confirm=sure, aria_label=f"Remove {name}"
        )
        return div(".chip")[span(dir="auto")[name], remove]

    door = "Close to new guests" if room.admits else "Let new guests in"
    return fold(
        "Guests",
        div(".stack")[
            div(".chips")[(row(*guest) for guest in room.guests)],
            div(".row")[
                action(door, "admit", "no" if room.admits else "yes"),
                action("Copy the invitation", "share"),
            ],
        ],
    )


def _housekeeping(view: View, room: Room) -> Node:
    keep_it = "A file with the key, to run this room from another browser. Keep it from guests."
    is_exporting = "export" in view.jobs and not view.jobs["export"].done
    return fold(
        "Room",
        div(".row")[
            action("Export results (Excel)", "export", "xlsx", disabled=is_exporting),
            action("Export results (CSV)", "export", "csv", disabled=is_exporting),
            action("Save scenario", "save"),
            action("Save the key", "save_key", data_tip=keep_it),
            delete_button(room.code, "Delete room"),
        ],
    )


def controls(view: View, room: Room, origin: str) -> Node:
    return div(".running")[
        None if _is_gathering(room) else invitation(room.code, origin, large=False),
        view.option("entries") if room.shown.state != REVEALED else None,
        _surprise(room),
        _next_round(view, room) if _may_go_on(room) else None,
        _guests(room),
        _housekeeping(view, room),
    ]


def _who_is_in(room: Room) -> Node:
    done = {entry.guest for entry in room.entries}
    names = (
        li(class_={"done": guest in done})[span(dir="auto")[name], " ✓" if guest in done else None]
        for guest, name in room.guests
    )
    return div(id="who")[card("In the room", ul(".names")[names] if room.guests else "Nobody yet.")]


def _leaders(room: Room) -> Node:
    """In the heading, since large type can push the table off the screen."""
    most = max((entry.votes or 0 for entry in room.entries), default=0)
    if not most:
        return None
    names = [entry.name for entry in room.entries if entry.votes == most]
    who = " and ".join(names) if len(names) <= 2 else f"{len(names)} policies"
    return [". Most votes: ", strong[f"{who} ({most}{' each' if names[1:] else ''})"]]


def draw(view: View, room: Room, origin: str) -> Node:
    is_out, guests = room.shown.state == REVEALED, len(room.guests)
    count = sum(entry.votes or 0 for entry in room.entries) if is_out else len(room.entries)
    tally = f"{count} of {guests} {'voted' if is_out else 'submitted'}"
    if not guests:
        tally = "Waiting for guests"
    heading = frame.heading(
        room, span(".status", id="status", role="status")[tally, _leaders(room)]
    )
    if _is_gathering(room):
        return [heading, invitation(room.code, origin, large=True), _who_is_in(room)]
    if not (is_out or view.options["entries"]):
        return [heading, _who_is_in(room)]
    return [heading, board.draw(view, room)]
