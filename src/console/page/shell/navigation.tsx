import { LogOut, Menu } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Status } from "../../../client/client.js";
import { IconButton } from "../components/basics.js";
import { needsSetup } from "../daemon/config.js";
import { status } from "../daemon/connection.js";
import { signOut, token } from "../daemon/token.js";
import { href } from "../router.js";
import type { View } from "../view.js";
import { VIEWS } from "../views.js";

const STATUS_LABELS: Record<Status["state"], string> = {
  connecting: "Connecting",
  connected: "Connected",
  reconnecting: "Reconnecting",
  closed: "Not connected",
};

export function Navigation({ current }: { current?: View }): VNode {
  const { state } = status.value;
  const links = useRef<HTMLElement>(null);
  const [showsAll, setShowsAll] = useState(false);
  // On a phone the links scroll sideways, unless all are shown.
  useEffect(() => {
    const link = links.current?.querySelector<HTMLElement>("[aria-current]");
    if (link) links.current?.scrollTo({ left: link.offsetLeft - (innerWidth - link.offsetWidth) / 2 });
  }, [current, showsAll]);
  return (
    <header class="navigation">
      <div class="brand">
        <img src="assets/icon.svg" alt="" width={26} height={26} />
        dibit
      </div>
      <nav aria-label="Views" class={showsAll ? "all" : ""} ref={links}>
        {VIEWS.map(({ path, title, icon: Icon, listed = () => !needsSetup.value }) => {
          return (
            Icon &&
            listed() && (
              <a
                key={path}
                href={href([path])}
                onClick={() => setShowsAll(false)}
                aria-current={path === (current?.section ?? current?.path) ? "page" : undefined}
              >
                <Icon />
                {title}
              </a>
            )
          );
        })}
      </nav>
      <IconButton
        icon={Menu}
        label="All views"
        class="menu"
        aria-expanded={showsAll}
        onClick={() => setShowsAll(!showsAll)}
      />
      <div class="session">
        <span class={`connection ${state}`} role="status">
          {STATUS_LABELS[state]}
        </span>
        {token !== undefined && <IconButton icon={LogOut} label="Sign out" onClick={signOut} />}
      </div>
    </header>
  );
}
