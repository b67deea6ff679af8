declare const process: { env: Record<string, string | undefined> };

export type Rates = Map<string, number>;

/** The set-up: asks the parameter service, or with none reads the defaults. */
export async function loadRates(): Promise<Rates> {
  const url = process.env.PARAMETERS_URL;
  if (!url) return new Map(Object.entries((await import("./rates.json", { with: { type: "json" } })).default));

  const response = await fetch(url, { signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`The parameter service answered ${response.status}`);
  return new Map(Object.entries(await response.json()));
}
