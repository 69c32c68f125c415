# Municipalities, and population visions.

if PLAN.has_towns:

    rule towns:
        """Municipalities' base population, and their rates relative to their prefecture's."""
        input:
            tables("municipal_census municipal_history municipal_register municipal_changes"),
            tables("census history"),
            builds("base mortality international fertility migration", of="medium"),
            builds("migration.between", of="medium", when=lambda s: s.migration.model == "rogers"),
        output:
            RESULTS / "assumptions/towns/{key}.parquet",
        resources:
            **READS_INPUT | {"mem_mb": 2000},
        params:
            settings("data_cutoff municipalities"),
            settings("migration.model migration.size_power migration.closed", of="medium"),
            settings("migration.trend", of="medium"),
            fixed({"local": {}, "adjustment.method": "stepwise"}),
        shell:
            RUN_SCRIPT


if PLAN.is_municipal:

    rule municipalities:
        """Municipalities, adjusted to their prefectures."""
        input:
            builds("base mortality international fertility towns"),
            own(prefectures=COMPONENTS),
        output:
            population=SCENARIO / "population.parquet",
            components=SCENARIO / "components.parquet",
            unadjusted=SCENARIO / "unadjusted.parquet",
            sums=SCENARIO / "prefectures.parquet",
            sum_components=SCENARIO / "prefecture_components.parquet",
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings("migration.model migration.size_power migration.closed"),
            settings("data_cutoff adjustment.method local"),
        shell:
            RUN_SCRIPT


# The job projects each path itself, so a changed target needs no other job.
if VISIONS:
    AIMING = [
        name
        for name, own_settings in PLAN.scenarios.items()
        if name == "medium" or set(own_settings.local) & set(PLAN.settings.visions)
    ]

    rule visions:
        """A population vision for each area that the setting `visions` names."""
        input:
            builds_for(AIMING, "base mortality international fertility migration"),
            builds_for(AIMING, "migration.between", when=lambda s: s.migration.model == "rogers"),
            builds_for(AIMING, "update", when=is_updated),
            builds_for(AIMING, "towns", when=has_towns),
            tables("census history vital_statistics moves_by_age death_rates"),
            tables("municipal_census municipal_history municipal_changes", when=has_town_visions),
            tables("municipal_flows", when=has_town_visions),
            tables("official_regional official_latest"),
            own(checks="checks.json", prefectures=POPULATION),
            own(municipalities="population.parquet", when=has_town_visions),
            own(intervals="intervals.parquet", when=lambda s: s.intervals),
        output:
            VISIONS,
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings("data_cutoff language publish visions vision"),
            settings("migration adjustment local"),
            fixed(
                {
                    "scenarios": {
                        name: PLAN.overrides(name, "migration adjustment local") for name in AIMING
                    }
                }
            ),
            options(lambda case: ["--scenarios", *AIMING]),
        shell:
            RUN_SCRIPT
