import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { LiveGrant, MappedChannel, RegisteredRadio, TrunkedSite } from "../../../../events/trunked-sites.js";
import { Badge, Card, Facts } from "../../components/basics.js";
import { ChannelLink } from "../../components/channel-link.js";
import { Parties, Party } from "../../components/party.js";
import { type Columns, Table } from "../../components/table.js";
import { CallBadges, Time } from "../../components/values.js";
import { megahertz, SYSTEM_NAMES } from "../../format.js";

const ORIGINS: Record<NonNullable<MappedChannel["mappedBy"]>, string> = {
  grant: "Its grants",
  config: "The YAML file",
  announcement: "An announcement",
  learning: "Its calls",
};

const STATUSES: Record<MappedChannel["status"], string> = {
  "in-band": "In the band",
  "outside-band": "Outside the band",
  "not-listened-to": "Not listened to",
  unmapped: "Frequency unknown",
};

const MAX_RADIOS_SHOWN = 50;

const CHANNEL_COLUMNS: Columns<MappedChannel> = {
  "No.": ({ number }) => number,
  Frequency: ({ frequency, observedFrequency }) => (
    <>
      {frequency === null ? "–" : megahertz(frequency)}{" "}
      {observedFrequency && <Badge severity="bad">Heard on {megahertz(observedFrequency)}</Badge>}
    </>
  ),
  "Known from": ({ mappedBy }) => (mappedBy ? ORIGINS[mappedBy] : "Not yet known"),
  Reception: ({ channel, status }) =>
    channel === null ? <span class="quiet">{STATUSES[status]}</span> : <ChannelLink name={channel} />,
};

const RADIO_COLUMNS: Columns<RegisteredRadio> = {
  Radio: ({ id, name }) => <Party kind="radio" id={id} name={name ?? undefined} />,
  Time: ({ time }) => <Time time={time} />,
};

const NEIGHBOUR_COLUMNS: Columns<TrunkedSite["neighbours"][number]> = {
  Site: ({ site }) => site,
  Network: ({ network }) => network ?? "–",
  "Control channel": ({ channel }) => channel ?? "–",
};

function grantColumns({ channels }: TrunkedSite): Columns<LiveGrant> {
  function state({ callId, service, channelNumber }: LiveGrant): ComponentChildren {
    if (callId) return <Badge severity="good">Talking</Badge>;
    const status = channels.find(({ number }) => number === channelNumber)?.status ?? "in-band";
    if (status !== "in-band") return <Badge severity="warn">{STATUSES[status]}</Badge>;
    return <Badge>{service === "data" ? "Data" : "Granted"}</Badge>;
  }
  return {
    Parties: (grant) => (
      <>
        <Parties of={grant} />
        <CallBadges call={{ emergency: grant.emergency, encrypted: false }} />
      </>
    ),
    Channel: ({ channelNumber, trafficSlot }) => `No. ${channelNumber} TS${trafficSlot}`,
    Time: ({ time }) => <Time time={time} />,
    State: state,
  };
}

const None = ({ children }: { children: string }): VNode => <p class="card-body quiet">{children}</p>;

function Radios({ radios }: { radios: RegisteredRadio[] }): VNode {
  const [sought, setSought] = useState("");
  const found = radios.filter(({ id, name }) =>
    `${id} ${name ?? ""}`.toLowerCase().includes(sought.toLowerCase().trim()),
  );
  const search = (
    <input
      type="search"
      aria-label="Find a radio"
      placeholder="Find"
      onInput={(event) => setSought(event.currentTarget.value)}
    />
  );
  return (
    <Card
      title="Registered radios"
      detail={radios.length || undefined}
      actions={(radios.length > MAX_RADIOS_SHOWN || sought) && search}
      class="radios"
    >
      {radios.length === 0 ? (
        <None>None has registered since dibit started.</None>
      ) : (
        <Table items={found.slice(0, MAX_RADIOS_SHOWN)} columns={RADIO_COLUMNS} keyOf={({ id }) => id} />
      )}
      {found.length > MAX_RADIOS_SHOWN && <None>{`And ${found.length - MAX_RADIOS_SHOWN} earlier ones.`}</None>}
    </Card>
  );
}

function factsOf(site: TrunkedSite): Record<string, ComponentChildren> {
  const { system, carriers, restChannel, restSlot } = site;
  const links = (control: boolean): ComponentChildren => {
    const listed = carriers.filter((carrier) => carrier.control === control);
    return (
      listed.length > 0 &&
      listed.map(({ channel, frequency }) => (
        <div key={channel} class="carrier">
          <ChannelLink name={channel} /> <span class="quiet">{frequency !== null && megahertz(frequency)}</span>
        </div>
      ))
    );
  };
  return {
    "Control channel": links(true),
    [system === "xpt" ? "Free repeater" : "Rest channel"]:
      restChannel !== null && `No. ${restChannel}${restSlot ? ` TS${restSlot}` : ""}`,
    "Heard on": links(false),
    Network: site.network,
    Site: site.site,
    "Colour code": site.colourCode,
    Access: site.ras && "Restricted (RAS)",
    "Last heard": <Time time={carriers.map(({ lastHeard }) => lastHeard).sort()[carriers.length - 1]} />,
  };
}

export function Site({ site }: { site: TrunkedSite }): VNode {
  const { name, system, channels, grants, neighbours, radios } = site;
  const title = name ?? (site.site === null ? "Unnumbered site" : `Site ${site.site}`);
  return (
    <section class="site" aria-label={title}>
      <div class="stack">
        <Card title={title} actions={<Badge severity="info">{SYSTEM_NAMES[system]}</Badge>} class="identity">
          <Facts facts={factsOf(site)} />
        </Card>
        <Card title="Neighbours" class="neighbours">
          {neighbours.length === 0 ? (
            <None>The site has announced none.</None>
          ) : (
            <Table items={neighbours} columns={NEIGHBOUR_COLUMNS} keyOf={(each) => `${each.network} ${each.site}`} />
          )}
        </Card>
        <Radios radios={radios} />
      </div>
      <div class="stack">
        <Card title="Channel map" class="channel-map">
          {channels.length === 0 ? (
            <None>It fills as the site grants and announces channels.</None>
          ) : (
            <Table items={channels} columns={CHANNEL_COLUMNS} keyOf={({ number }) => number} />
          )}
        </Card>
        <Card title="Live grants" class="grants">
          {grants.length === 0 ? (
            <None>No channel is granted just now.</None>
          ) : (
            <Table items={grants} columns={grantColumns(site)} keyOf={({ grantId }) => grantId} wraps />
          )}
        </Card>
      </div>
    </section>
  );
}
