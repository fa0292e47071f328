from scripts import write_reference


def test_the_page_of_settings_is_up_to_date():
    written = write_reference.PAGE.read_text(encoding="utf-8")
    assert written == write_reference.page(), "Run: python -m scripts.write_reference"
