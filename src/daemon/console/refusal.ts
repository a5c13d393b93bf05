/** A command that cannot be done. Its message is the answer. */
export class Refusal extends Error {}
