/** Where searches start. Any run of four, and every fourth one, spans the range. */
export const PERSISTENCES: readonly number[] = [
  0.3, 0.75, 0.93, 0.99, 0.6, 0.86, 0.968, 0.9995, 0, 0.68, 0.9, 0.982, 0.47, 0.81, 0.952, 0.996,
];

/** Today's share of the persistences. It depends on the date alone, and its period is not a week's. */
export function persistencesOn(day: number, count: number): number[] {
  const turns = PERSISTENCES.length / count;
  const first = (((day % turns) + turns) % turns) * count;
  return PERSISTENCES.slice(first, first + count);
}
