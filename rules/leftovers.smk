# What earlier runs left beside this one's results is named as out of date.

# A vision that `suikei vision` wrote holds while the settings are the same.
KEPT_VISIONS = batches.current(RESULTS, PLAN.settings_digest, by_command_only=not PLAN.asked)
ASKED = {Path(path).absolute() for path in default_targets(None) + visions_of(KEPT_VISIONS)}
journal.tell("asked", paths=[*map(str, ASKED)])


onsuccess:
    stop_timers()
    if VISIONS and VISIONS[0].absolute() in MADE:
        batches.note(SETTINGS.visions, RESULTS, PLAN.settings_digest, bool(PLAN.asked))
    if stale := out_of_date.mark(RESULTS.absolute(), PLAN.scenarios, ASKED, MADE):
        text = _("Out of date, from an earlier run: {paths}", paths=listed(stale))
        logger.warning(f"WARNING: {localised(text)}")
