/** What the health checks allow. docs/health.md says where each figure is from. */
export const DEFAULT_LIMITS = {
  /** Zero leaves it to the firmware, since each measures vibration in its own way. */
  vibration_ms2: 0,
  clipping: 100,
  motor_pct: 94,
  motor_imbalance_pct: 25,
  attitude_error_deg: 30,
  battery_sag_pct: 17,
  battery_reserve_pct: 15,
  supply_min_v: 4.3,
  supply_max_v: 5.8,
  hdop: 2.5,
  satellites: 6,
  estimator_ratio: 1,
  rssi_pct: 10,
  silence_s: 10,
};

export type Limits = Readonly<typeof DEFAULT_LIMITS>;

/** What the user chooses about the content of files. */
export interface Settings {
  readonly keepParameters: boolean;
  readonly rowsWithoutPosition: boolean;
  readonly limits: Limits;
}

export const DEFAULT_SETTINGS: Settings = { keepParameters: true, rowsWithoutPosition: false, limits: DEFAULT_LIMITS };
