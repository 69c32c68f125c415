# A prefecture's population vision, beside the usual projection. Other prefectures do not pay for
# its births: the nation grows by them.
extends: japan2020.yaml

scenarios:
  vision:
    local:
      秋田県: {tfr: {2030: 1.8, 2040: 2.1}, net_migration_zero_by: 2035}
