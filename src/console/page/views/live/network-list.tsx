import type { VNode } from "preact";
import { Badge } from "../../components/basics.js";
import { health, STATE_SEVERITIES } from "../../daemon/health.js";
import { href } from "../../router.js";

/** The networks that a channel is linked to. */
export function NetworkList({ channel }: { channel: string }): VNode {
  const linked = health.value?.networks.filter((network) => network.channel === channel) ?? [];
  return (
    <>
      {linked.map(({ name, state }) => (
        <p key={name} class="network row">
          <span class="quiet">Network</span>
          <a class="plain" href={href(["health"])}>
            {name}
          </a>
          <span class="actions">
            <Badge severity={STATE_SEVERITIES[state]}>{state}</Badge>
          </span>
        </p>
      ))}
    </>
  );
}
