// The example's handler, with its set-up moved into the first call. It is copied beside the example's scripts.
import { quote, type Event, type Reply } from "./quote.ts";
import { loadRates, type Rates } from "./rates.ts";

let rates: Rates | undefined;

export async function handler(event: Event): Promise<Reply> {
  return quote(event, (rates ??= await loadRates()));
}
