import { quote, type Event, type Reply } from "./quote.ts";
import { loadRates } from "./rates.ts";

// Each instance of the pool finishes this before it is given a request.
const rates = await loadRates();

export async function handler(event: Event): Promise<Reply> {
  return quote(event, rates);
}
