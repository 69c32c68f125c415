# Municipalities, and population visions.

from suikei.tables.geography import PREFECTURES

TOWN_ERRORS = RESOURCES / "town_errors.csv"


VISIONS = visions_of(SETTINGS.visions)
# A vision shows `medium`, and each scenario with targets for one of the areas.
SHOWN = {
    name: settings
    for name, settings in PLAN.scenarios.items()
    if name == "medium" or set(settings.local) & set(SETTINGS.areas_in_visions)
}
# Only a prefecture's shows those ranges.
SHOWS_RANGES = SHOWN["medium"].intervals and bool(set(SETTINGS.visions) & set(PREFECTURES))


if has_towns(SETTINGS):

    rule towns:
        """Municipalities' base population, and their rates relative to their prefecture's."""
        input:
            unpack(inputs_for("towns")),
            script=SCRIPTS / "towns.py",
        output:
            SHARED / "assumptions/towns/{digest}.parquet",
        log:
            SHARED / "logs/towns/{digest}.log",
        priority: 1
        conda:
            "envs/suikei.yaml"
        resources:
            **READS_INPUT | {"mem_mb": 2000},
        params:
            settings=settings_for("towns"),
            files=named_files,
        shell:
            RUN_SCRIPT


if SETTINGS.is_municipal:

    rule municipalities:
        """Municipalities, adjusted to their prefectures."""
        input:
            unpack(inputs_for("municipalities")),
            prefectures=SCENARIO / COMPONENTS,
            script=SCRIPTS / "municipalities.py",
        output:
            population=SCENARIO / "population.parquet",
            components=SCENARIO / "components.parquet",
            unadjusted=SCENARIO / "unadjusted.parquet",
            sums=SCENARIO / "prefectures.parquet",
            sum_components=SCENARIO / "prefecture_components.parquet",
        log:
            LOGS / "municipalities/{scenario}.log",
        conda:
            "envs/suikei.yaml"
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings=settings_for("municipalities"),
            files=named_files,
        shell:
            RUN_SCRIPT


# The job projects each path itself, so a changed target needs no other job.
if VISIONS:

    rule visions:
        """A population vision for each area that the setting `visions` names."""
        input:
            unpack(inputs_for("visions")),
            unpack(builds_of_shown),
            checks=MEDIUM / "checks.json",
            prefectures=MEDIUM / POPULATION,
            municipalities=branch(
                SETTINGS.is_municipal and has_town_visions(SETTINGS), MEDIUM / "population.parquet"
            ),
            intervals=branch(SHOWS_RANGES, MEDIUM / "intervals.parquet"),
            town_errors=branch(
                SHOWN["medium"].intervals and has_town_visions(SETTINGS), TOWN_ERRORS
            ),
            script=SCRIPTS / "visions.py",
        output:
            VISIONS,
        log:
            LOGS / "visions.log",
        conda:
            "envs/suikei.yaml"
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings=settings_for(
                "visions",
                lambda wildcards: [TOWN_ERRORS, *household_figures(wildcards)],
                scenarios=paths_of_shown(),
            ),
            files=named_files,
            scenarios=names_of_shown,
        shell:
            RUN_SCRIPT
