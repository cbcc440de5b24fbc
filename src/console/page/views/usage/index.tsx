import { ChartColumn } from "lucide-preact";
import type { VNode } from "preact";
import type { ChannelRanking, ChannelTotals, Ranking } from "../../../../events/usage.js";
import { Card } from "../../components/basics.js";
import { ChannelLink } from "../../components/channel-link.js";
import { type Columns, Table } from "../../components/table.js";
import type { View } from "../../view.js";
import { PeriodPicker } from "./period-picker.js";
import { Measure, Ranked } from "./ranked.js";
import { airtimeText, Coverage, CsvLink, UsageError, useUsage } from "./report.js";

const LONGEST_LIST = { limit: "1000" };

function Channels({ items }: { items: ChannelTotals[] }): VNode {
  const rows = items.flatMap(({ channel, slots }) => slots.map((slot) => ({ channel, ...slot })));
  const longest = Math.max(...rows.map(({ airtime }) => airtime));
  const columns: Columns<(typeof rows)[number]> = {
    Channel: ({ channel, slot }) => (
      <>
        <ChannelLink name={channel} />
        {slot !== null && <span class="quiet"> TS{slot}</span>}
      </>
    ),
    Calls: ({ calls }) => calls.toLocaleString(),
    Airtime: ({ airtime }) => <Measure share={airtime / longest}>{airtimeText(airtime)}</Measure>,
  };
  return (
    <Card
      title="Channels"
      detail={items.length || undefined}
      actions={items.length > 0 && <CsvLink kind="channels" content="the channels" />}
      class="ranked"
    >
      {items.length === 0 ? (
        <p class="card-body quiet">None in this period.</p>
      ) : (
        <Table items={rows} columns={columns} keyOf={({ channel, slot }) => `${slot} ${channel}`} />
      )}
    </Card>
  );
}

function Page(): VNode {
  const talkgroups = useUsage<Ranking>("talkgroups", LONGEST_LIST);
  const radios = useUsage<Ranking>("radios", LONGEST_LIST);
  const channels = useUsage<ChannelRanking>("channels", LONGEST_LIST);
  const error = talkgroups.error ?? radios.error ?? channels.error;
  if (error) return <UsageError error={error} />;
  return (
    <div class="stack">
      <div class="page-heading">
        <h2>Airtime</h2>
        <PeriodPicker />
      </div>
      {radios.body && <Coverage period={radios.body} />}
      <div class="halves">
        {radios.body && (
          <Ranked kind="radio" {...radios.body} actions={<CsvLink kind="radios" content="the radios" />} />
        )}
        <div class="stack">
          {talkgroups.body && (
            <Ranked
              kind="talkgroup"
              {...talkgroups.body}
              actions={<CsvLink kind="talkgroups" content="the talkgroups" />}
            />
          )}
          {channels.body && <Channels items={channels.body.items} />}
        </div>
      </div>
    </div>
  );
}

export const usage: View = { path: "usage", title: "Usage", icon: ChartColumn, Page };
