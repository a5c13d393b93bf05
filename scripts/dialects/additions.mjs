// The wire facts that mavlink-mappings lacks. Fields are in wire order, which gives the same CRC_EXTRA.

/** dialect: [id, name, fields] */
export const MESSAGES = {
  common: [
    [
      8,
      'LINK_NODE_STATUS',
      'uint64 timestamp, uint32 tx_rate, uint32 rx_rate, uint32 messages_sent, uint32 messages_received, uint32 messages_lost, uint16 rx_parse_err, uint16 tx_overflows, uint16 rx_overflows, uint8 tx_buf, uint8 rx_buf',
    ],
    [80, 'COMMAND_CANCEL', 'uint16 command, uint8 target_system, uint8 target_component'],
    [
      290,
      'ESC_INFO',
      'uint64 time_usec, uint32[4] error_count, uint16 counter, uint16[4] failure_flags, int16[4] temperature, uint8 index, uint8 count, uint8 connection_type, uint8 info',
    ],
    [291, 'ESC_STATUS', 'uint64 time_usec, int32[4] rpm, float[4] voltage, float[4] current, uint8 index'],
    [
      345,
      'PARAM_ERROR',
      'int16 param_index, uint8 target_system, uint8 target_component, char[16] param_id, uint8 error',
    ],
    [
      372,
      'BATTERY_INFO',
      'float discharge_minimum_voltage, float charging_minimum_voltage, float resting_minimum_voltage, float charging_maximum_voltage, float charging_maximum_current, float nominal_voltage, float discharge_maximum_current, float discharge_maximum_burst_current, float design_capacity, float full_charge_capacity, uint16 cycle_count, uint16 weight, uint8 id, uint8 battery_function, uint8 type, uint8 state_of_health, uint8 cells_in_series, char[9] manufacture_date, char[32] serial_number, char[50] name',
    ],
    [
      380,
      'TIME_ESTIMATE_TO_TARGET',
      'int32 safe_return, int32 land, int32 mission_next_item, int32 mission_end, int32 commanded_action',
    ],
    [
      410,
      'EVENT',
      'uint32 id, uint32 event_time_boot_ms, uint16 sequence, uint8 destination_component, uint8 destination_system, uint8 log_levels, uint8[40] arguments',
    ],
    [411, 'CURRENT_EVENT_SEQUENCE', 'uint16 sequence, uint8 flags'],
    [412, 'REQUEST_EVENT', 'uint16 first_sequence, uint16 last_sequence, uint8 target_system, uint8 target_component'],
    [
      413,
      'RESPONSE_EVENT_ERROR',
      'uint16 sequence, uint16 sequence_oldest_available, uint8 target_system, uint8 target_component, uint8 reason',
    ],
    [
      441,
      'GNSS_INTEGRITY',
      'uint32 system_errors, uint16 raim_hfom, uint16 raim_vfom, uint8 id, uint8 authentication_state, uint8 jamming_state, uint8 spoofing_state, uint8 raim_state, uint8 corrections_quality, uint8 system_status_summary, uint8 gnss_signal_quality, uint8 post_processing_quality',
    ],
  ],
  ardupilotmega: [
    [
      10151,
      'LOWEHEISER_GOV_EFI',
      'float volt_batt, float curr_batt, float curr_gen, float curr_rot, float fuel_level, float throttle, uint32 runtime, int32 until_maintenance, float rectifier_temp, float generator_temp, float efi_batt, float efi_rpm, float efi_pw, float efi_fuel_flow, float efi_fuel_consumed, float efi_baro, float efi_mat, float efi_clt, float efi_tps, float efi_exhaust_gas_temperature, uint16 generator_status, uint16 efi_status, uint8 efi_index',
    ],
    [50001, 'CUBEPILOT_RAW_RC', 'uint8[32] rc_raw'],
    [
      50002,
      'HERELINK_VIDEO_STREAM_INFORMATION',
      'float framerate, uint32 bitrate, uint16 resolution_h, uint16 resolution_v, uint16 rotation, uint8 camera_id, uint8 status, char[230] uri',
    ],
    [
      50003,
      'HERELINK_TELEM',
      'uint32 rf_freq, uint32 link_bw, uint32 link_rate, int16 snr, int16 cpu_temp, int16 board_temp, uint8 rssi',
    ],
    [50004, 'CUBEPILOT_FIRMWARE_UPDATE_START', 'uint32 size, uint32 crc, uint8 target_system, uint8 target_component'],
    [50005, 'CUBEPILOT_FIRMWARE_UPDATE_RESP', 'uint32 offset, uint8 target_system, uint8 target_component'],
    [52000, 'AIRLINK_AUTH', 'char[50] login, char[50] password'],
    [52001, 'AIRLINK_AUTH_RESPONSE', 'uint8 resp_type'],
  ],
};

/** Extension fields to add at the end of a message. */
export const EXTENSIONS = {
  GIMBAL_DEVICE_INFORMATION: 'uint32 cap_flags2',
  CELLULAR_STATUS:
    'uint8 id, uint32 link_tx_rate, uint32 link_rx_rate, char[9] cell_tower_id, uint8 band_number, float band_frequency, uint32 channel_number, float rx_level, float tx_level, float rx_quality, float sinr',
};

/** mavlink-mappings cuts a prefix off enum entries. It is the enum's name, except for these. */
export const PREFIXES = {
  MAV_COMPONENT: 'MAV_COMP_ID_',
  MAV_SYS_STATUS_SENSOR: 'MAV_SYS_STATUS_',
  MAV_SYS_STATUS_SENSOR_EXTENDED: 'MAV_SYS_STATUS_',
  MAVLINK_DATA_STREAM_TYPE: 'MAVLINK_DATA_STREAM_IMG_',
  GRIPPER_ACTIONS: 'GRIPPER_ACTION_',
  WINCH_ACTIONS: 'WINCH_',
  ESC_FAILURE_FLAGS: 'ESC_FAILURE_',
  CELLULAR_CONFIG_RESPONSE: 'CELLULAR_CONFIG_',
  PREFLIGHT_STORAGE_PARAMETER_ACTION: 'PARAM_',
  PREFLIGHT_STORAGE_MISSION_ACTION: 'MISSION_',
  MAV_MISSION_RESULT: 'MAV_MISSION_',
  SERIAL_CONTROL_DEV: 'SERIAL_CONTROL_',
  MAV_SENSOR_ORIENTATION: 'MAV_SENSOR_ROTATION_',
  ESTIMATOR_STATUS_FLAGS: 'ESTIMATOR_',
  MOTOR_TEST_THROTTLE_TYPE: 'MOTOR_TEST_',
  GPS_INPUT_IGNORE_FLAGS: 'GPS_INPUT_IGNORE_FLAG_',
  CAMERA_ZOOM_TYPE: 'ZOOM_TYPE_',
  SET_FOCUS_TYPE: 'FOCUS_TYPE_',
  PARACHUTE_ACTION: 'PARACHUTE_',
  MAV_WINCH_STATUS_FLAG: 'MAV_WINCH_STATUS_',
  MAG_CAL_STATUS: 'MAG_CAL_',
  HIL_SENSOR_UPDATED_FLAGS: 'HIL_SENSOR_UPDATED_',
  HIGHRES_IMU_UPDATED_FLAGS: 'HIGHRES_IMU_UPDATED_',
  CAN_FILTER_OP: 'CAN_FILTER_',
  AIRSPEED_SENSOR_FLAGS: 'AIRSPEED_SENSOR_',
  GLOBAL_POSITION_FLAGS: 'GLOBAL_POSITION_',
  SECURE_COMMAND_OP: 'SECURE_COMMAND_',
  LIMITS_STATE: 'LIMITS_',
  LIMIT_MODULE: 'LIMIT_',
  RALLY_FLAGS: '',
  CAMERA_STATUS_TYPES: 'CAMERA_STATUS_TYPE_',
  CAMERA_FEEDBACK_FLAGS: 'CAMERA_FEEDBACK_',
  GOPRO_HEARTBEAT_FLAGS: 'GOPRO_FLAG_',
  GOPRO_REQUEST_STATUS: 'GOPRO_REQUEST_',
  GOPRO_VIDEO_SETTINGS_FLAGS: 'GOPRO_VIDEO_SETTINGS_TV_',
  EKF_STATUS_FLAGS: 'EKF_',
  PID_TUNING_AXIS: 'PID_TUNING_',
  MAV_REMOTE_LOG_DATA_BLOCK_COMMANDS: 'MAV_REMOTE_LOG_DATA_BLOCK_',
  MAV_REMOTE_LOG_DATA_BLOCK_STATUSES: 'MAV_REMOTE_LOG_DATA_BLOCK_',
  OSD_PARAM_CONFIG_TYPE: 'OSD_PARAM_',
  OSD_PARAM_CONFIG_ERROR: 'OSD_PARAM_',
  UAVIONIX_ADSB_EMERGENCY_STATUS: 'UAVIONIX_ADSB_OUT_',
  UAVIONIX_ADSB_OUT_STATUS_NIC_NACP: 'UAVIONIX_ADSB_',
  ICAROUS_TRACK_BAND_TYPES: 'ICAROUS_TRACK_BAND_TYPE_',
};
