export interface Address {
  readonly systemId: number;
  readonly componentId: number;
}

export function sourceOf({ systemId, componentId }: Address): string {
  return `${systemId}/${componentId}`;
}
