"""The list of lessons, and of one lesson's steps."""

from htpy import Node, div, h2, li, nav, ol, p, section, span

from quotalab_app.lessons import all_lessons
from quotalab_app.lessons.lesson import Lesson
from quotalab_app.markup import action, markdown
from quotalab_app.pages.header import page_link
from quotalab_app.pages.learn.marks import Marks


def _tile(title: str, about: Node, note: str, opener: Node) -> Node:
    return section(".card.tile")[h2[title], about, div(".row")[opener, span(".muted")[note]]]


def _lesson_tile(name: str, lesson: Lesson, marks: Marks) -> Node:
    count = len(lesson.steps)
    done = sum(marks.is_done(name, number) for number in range(1, count + 1))
    verb = "Do it again" if done == count else "Go on" if done else "Start"
    steps = f"{count} step{'s' * (count > 1)}"
    note = "✓ Finished" if done == count else f"{done} of {steps} done" if done else steps
    classes = "" if done == count else "primary"
    opener = action(verb, "lesson", name, classes, aria_label=f"{verb}: {lesson.title}")
    stock = lesson.steps[0].opening.stock.name
    return _tile(lesson.title, markdown(lesson.summary), f"{stock} · {note}", opener)


def lesson_list(marks: Marks) -> Node:
    game = (
        "Set the quota year by year, seeing only a noisy assessment. Then see the true stock, "
        "and what a good rule would have done."
    )
    return div(".lessons")[
        h2["Learn by trying"],
        p[
            "In each step you predict what will happen, then move the controls to find out. "
            "Point at or tap a dotted word for its meaning, or open the ",
            page_link("glossary", "glossary"),
            ".",
        ],
        div(".grid.three")[
            (_lesson_tile(name, lesson, marks) for name, lesson in all_lessons().items()),
            _tile(
                "Be the manager",
                markdown(game),
                "A game",
                action("Play", "page", "game", "primary"),
            ),
        ],
    ]


def step_list(name: str, lesson: Lesson, current: int, marks: Marks) -> Node:
    def entry(number: int, title: str) -> Node:
        words = [title, span(".better")[" ✓"] if marks.is_done(name, number) else None]
        here = "step" if number == current else None
        return li[action(words, "step", str(number), "quiet", aria_current=here)]

    tip = "Leave the lesson, and get back the scenario that you had before it."
    return nav(".steps", aria_label="Steps")[
        h2[lesson.title],
        ol[(entry(number, step.title) for number, step in enumerate(lesson.steps, 1))],
        action("← All lessons", "leave", data_tip=tip),
    ]
