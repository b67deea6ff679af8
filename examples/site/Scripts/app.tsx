import { render } from "preact";
import { loadPage } from "./router";
import { settings } from "./settings";
import { languages, loadMessages } from "./translations";
import "./app.css";

let language = settings.language;
let latestUpdate = 0;

function Link({ to, children }: { to: string; children: string }) {
  function follow(event: MouseEvent) {
    event.preventDefault();
    history.pushState(null, "", to);
    void update();
  }
  return <a href={to} aria-current={location.pathname === to ? "page" : undefined} onClick={follow}>{children}</a>;
}

function choose(chosen: string) {
  language = chosen;
  void update();
}

async function update() {
  const thisUpdate = ++latestUpdate;
  const [Page, messages] = await Promise.all([loadPage(location.pathname), loadMessages(language)]);
  // A slow download must not undo a later choice.
  if (thisUpdate !== latestUpdate) return;
  document.documentElement.lang = language;
  render(
    <>
      <nav>
        <Link to="/">{messages.home}</Link>
        <Link to="/weaves">{messages.weaves}</Link>
        <select aria-label={messages.language} value={language} onChange={(event) => choose(event.currentTarget.value)}>
          {Object.entries(languages).map(([code, name]) => <option key={code} value={code}>{name}</option>)}
        </select>
      </nav>
      <main>
        <Page messages={messages} />
      </main>
    </>,
    document.body,
  );
}

addEventListener("popstate", update);
await update();
