from tests.promises.surface import RECORD, surface


def only_requires_less(recorded_line, found):
    """Tell whether the line lists required arguments, and all that changed is that some are not."""
    subject, is_a_requirement, names = recorded_line.partition(" requires:")
    return is_a_requirement and any(
        set(line.partition(" requires:")[2].split()) < set(names.split())
        for line in found
        if line.startswith(f"{subject} requires:")
    )


def test_nothing_public_is_removed_or_changed_and_all_that_is_new_is_recorded():
    recorded, found = set(RECORD.read_text().splitlines()), surface()
    gone = [line for line in recorded - found if not only_requires_less(line, found)]
    assert sorted(gone) == [], "a released program may depend on these"
    assert sorted(found - recorded) == [], "record these: python -m tests.promises.surface"
