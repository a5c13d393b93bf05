import { watchCommands } from '../events/commands.js';
import { Px4Events } from '../events/px4/events.js';
import { Twins } from '../events/px4/twins.js';
import { watchTexts } from '../events/texts.js';
import { type StateOptions, VehicleState } from '../state/vehicle-state.js';

/** A vehicle's state, with the watchers that tell events whether it flies or not. */
export class Boot extends VehicleState {
  readonly px4Events: Px4Events;

  constructor(options: StateOptions) {
    super(options);
    const twins = new Twins();
    this.px4Events = new Px4Events(this.context, this.modes, twins);
    watchTexts(this.context, this.identity, twins);
    watchCommands(this.context);
  }
}
