import type { Rates } from "./rates.ts";

export interface Event {
  httpMethod: string;
  path: string;
  queryStringParameters: Record<string, string | undefined>;
  headers: Record<string, string | undefined>;
  body: string;
}

export interface Reply {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

const json = (statusCode: number, value: unknown): Reply => ({ statusCode, headers: { "content-type": "application/json" }, body: JSON.stringify(value) });

/** Converts euros to another currency. */
export function quote({ queryStringParameters: { euros = "1", to = "USD" } }: Event, rates: Rates): Reply {
  const rate = rates.get(to);
  if (rate === undefined) return json(404, { error: `There is no rate for ${to}`, known: [...rates.keys()] });
  if (!Number.isFinite(Number(euros))) return json(400, { error: "euros must be a number" });
  return json(200, { euros: Number(euros), currency: to, amount: Math.round(Number(euros) * rate * 100) / 100 });
}
