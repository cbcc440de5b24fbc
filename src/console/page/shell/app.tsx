/** What surrounds every view: the navigation, the notices and the player. */
import { AlertBanner } from "../views/alerts/banner.js";
import "./shell.css";
import type { VNode } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { EmptyState } from "../components/basics.js";
import { EditDialog } from "../components/editing/dialog.js";
import { needsSetup } from "../daemon/config.js";
import { hello, status } from "../daemon/connection.js";
import { noticesByTopic } from "../notices.js";
import { route } from "../router.js";
import { PlayerBar } from "../scanner/player-bar.js";
import type { View } from "../view.js";
import { VIEWS } from "../views.js";
import { Navigation } from "./navigation.js";
import { SignIn } from "./sign-in.js";

function Notices(): VNode {
  return (
    <div class="notices" role="alert">
      {Object.values(noticesByTopic.value)
        .flat()
        .map(({ severity, title, text }) => (
          <p key={title} class={`notice ${severity}`}>
            <strong>{title}</strong> {text}
          </p>
        ))}
    </div>
  );
}

/** A view that throws does not stop the player or the navigation. */
function Content({ view }: { view?: View }): VNode {
  const [error] = useErrorBoundary((thrown) => reportError(thrown));
  if (error) return <EmptyState title="This view has failed">{String(error)}</EmptyState>;
  if (!view) return <EmptyState title="Nothing is here">Check the address, or pick a view.</EmptyState>;
  return <view.Page {...route.value} />;
}

export function App(): VNode {
  const { path, params } = route.value;
  const view = path === "" ? VIEWS[0] : VIEWS.find((each) => each.path === path);
  const title = view?.title ?? "Not found";
  useEffect(() => {
    document.title = `${title} · dibit`;
    scrollTo(0, 0);
  }, [title, params.join()]);
  if (status.value.state === "closed" && status.value.error?.code === "unauthorized") return <SignIn />;
  return (
    <div class="app">
      <Navigation current={view} />
      <main>
        <h1 class="visually-hidden">{title}</h1>
        <Notices />
        <AlertBanner />
        {hello.value && <Content key={view} view={view} />}
      </main>
      {!needsSetup.value && <PlayerBar />}
      <EditDialog />
    </div>
  );
}
