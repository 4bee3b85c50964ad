"""Decks printed to PDF, a page for each slide."""

from pathlib import Path

from course_utils.errors import CourseError
from course_utils.files import write_atomically
from course_utils.progress import track
from course_utils.publishing.chromium import headless_chromium


def write_handouts(decks: list[Path]) -> list[Path]:
    """Write a PDF beside each deck, with its fragments shown and without its speaker notes."""
    from playwright.sync_api import Error

    with headless_chromium() as browser:
        for deck in track(decks, "Handouts", len(decks)):
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(180_000)
            try:
                page.goto(f"{deck.resolve().as_uri()}?print-pdf")
                page.wait_for_selector("html.deck-ready", state="attached")
                pdf = page.pdf(prefer_css_page_size=True, print_background=True, tagged=True)
            except Error as error:
                reason = error.message.splitlines()[0]
                raise CourseError(f"{deck.name} could not be printed: {reason}") from None
            write_atomically(deck.with_suffix(".pdf"), pdf)
            page.close()
    return [deck.with_suffix(".pdf") for deck in decks]
