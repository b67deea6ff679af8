export function label(count: number): string {
  return `Clicked ${count} ${count === 1 ? "time" : "times"}`;
}
