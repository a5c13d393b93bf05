import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { buildIn } from './builds.js';
import { freePort } from './ports.js';

export const HOME = { lat: 47.397742, lon: 8.545594, altM: 488 };
export const VEHICLE_ID = 7;
const [TAKE_OFF, LAND, SET_MODE, ARM] = [22, 21, 176, 400];
const NONE = Number.NaN;

/** Runs a firmware in its own process group, which ends with the test. */
function launch(program, args, cwd, env = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: 'ignore', detached: true });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await closed;
  });
}

function untilFitToArm(station) {
  const [PREARM_CHECK, checkedMs] = [1 << 28, Date.now() + 2000];
  return station.until(
    'SYS_STATUS',
    (status) => status.$ms > checkedMs && status.onboard_control_sensors_health & PREARM_CHECK,
  );
}

const ardupilot = {
  name: 'ArduPilot',
  build: buildIn('ARDUPILOT_SITL'),
  bytewise: false,
  firstItem: 1,
  gains: ['ATC_RAT_RLL_P', 'ATC_RAT_PIT_P'],
  /** What the firmware itself changes: counters, and what it learns from its sensors. */
  selfChanging: /^(STAT_|BARO\d_GND_PRESS|INS_GYR\d?OFFS|INS_(ACC|GYR)\d?_CALTEMP|COMPASS_DEC|MOT_THST_HOVER)/,
  async start(folder, stationPort, recorderPort, stationId) {
    const settings = {
      ...{ FRAME_CLASS: 1, FRAME_TYPE: 0, BATT_MONITOR: 4, FS_THR_ENABLE: 0, DISARM_DELAY: 0, FS_GCS_ENABLE: 5 },
      // Each of these has had two names.
      ...{ MAV_SYSID: VEHICLE_ID, SYSID_THISMAV: VEHICLE_ID, MAV_GCS_SYSID: stationId, SYSID_MYGCS: stationId },
      // Arming checks stay on, and take any value but the default for a calibration.
      ...Object.fromEntries(
        ['', '2'].flatMap((imu) =>
          [...'XYZ'].flatMap((axis) => [
            [`INS_ACC${imu}OFFS_${axis}`, 0.001],
            [`INS_ACC${imu}SCAL_${axis}`, 1.001],
          ]),
        ),
      ),
    };
    writeFileSync(
      join(folder, 'settings'),
      Object.entries(settings)
        .map(([name, value]) => `${name} ${value}\n`)
        .join(''),
    );
    const args = [
      ...['--model', '+', '--defaults', 'settings', '--home', `${HOME.lat},${HOME.lon},${HOME.altM},0`],
      ...[stationPort, recorderPort].flatMap((port, i) => [`--serial${i}`, `udpclient:127.0.0.1:${port}`]),
      ...[2, 5, 6, 7, 8].flatMap((i) => [`--serial${i}`, 'none']),
      ...['--rc-in-port', String(await freePort())],
    ];
    launch(this.build, args, folder);
  },
  async ready(station) {
    const [STATUS, POSITION, ESTIMATOR, GUIDED, HAS_POSITION] = [1, 33, 193, 4, 16];
    for (const id of [STATUS, POSITION, ESTIMATOR]) await station.command(511, id, 500_000);
    await station.until('EKF_STATUS_REPORT', ({ flags }) => flags & HAS_POSITION);
    await station.command(SET_MODE, 1, GUIDED);
    await untilFitToArm(station);
  },
  arm: (station) => station.command(ARM, 1),
  climb: (station, heightM) => station.command(TAKE_OFF, 0, 0, 0, 0, 0, 0, heightM),
  land: (station) => station.command(LAND),
};

const px4 = {
  name: 'PX4',
  build: buildIn('PX4_SITL'),
  bytewise: true,
  firstItem: 0,
  gains: ['MC_ROLLRATE_P', 'MC_PITCHRATE_P'],
  selfChanging: /^(COM_FLIGHT_UUID|LND_FLIGHT_T_|EKF2_MAG_DECL|CAL_(ACC|GYRO|MAG|BARO)\d_[XYZ]?OFF)/,
  async start(folder, stationPort, recorderPort) {
    // The start-up script finds this on the path before its own, which would send to the usual ports.
    const links = [
      `mavlink start -x -u ${await freePort()} -o ${stationPort} -r 400000`,
      `mavlink start -x -u ${await freePort()} -o ${recorderPort} -r 400000 -m onboard`,
    ];
    mkdirSync(join(folder, 'scripts'));
    writeFileSync(join(folder, 'scripts/px4-rc.mavlink'), `${links.join('\n')}\n`);
    const args = ['-d', '-i', String(VEHICLE_ID - 1), '-w', folder, join(dirname(this.build), '../etc')];
    launch(this.build, args, folder, {
      PATH: `${join(folder, 'scripts')}:${process.env.PATH}`,
      PX4_SIM_MODEL: 'sihsim_quadx',
      PX4_UXRCE_DDS_PORT: String(await freePort()),
      ...{ PX4_HOME_LAT: String(HOME.lat), PX4_HOME_LON: String(HOME.lon), PX4_HOME_ALT: String(HOME.altM) },
      ...{ PX4_PARAM_NAV_DLL_ACT: '3', PX4_PARAM_COM_RC_IN_MODE: '4', PX4_PARAM_COM_DISARM_PRFLT: '-1' },
      ...{ PX4_PARAM_SDLOG_MODE: '-1', PX4_PARAM_SIM_BAT_DRAIN: '3600', PX4_PARAM_EKF2_GPS_CHECK: '0' },
    });
  },
  async ready(station) {
    const [AUTO, HOLD] = [4, 3];
    await station.until('HOME_POSITION');
    await station.command(SET_MODE, 1, AUTO, HOLD);
    await untilFitToArm(station);
  },
  arm: (station) => station.command(ARM, 1),
  climb: (station, heightM) =>
    station.command(TAKE_OFF, NONE, 0, 0, NONE, NONE, NONE, station.last.GLOBAL_POSITION_INT.alt / 1000 + heightM),
  land: (station) => station.command(LAND, 0, 0, 0, NONE, NONE, NONE, NONE),
};

export const FIRMWARES = [ardupilot, px4];
