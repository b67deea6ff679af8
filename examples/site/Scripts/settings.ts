export interface Settings {
  shop: string;
  language: string;
}

// Whatever imports this module waits for the server's answer, and then reads it as a plain constant.
const response = await fetch("/api/settings");
if (!response.ok) throw new Error(`The settings could not be loaded: ${response.status}`);

export const settings: Settings = await response.json();
