/** Set-ups as other programs write them. Every name and frequency is made up. */

export const channel = (name: string, source: string, plan: [number, number][] = [], more = 'enabled="true"') => `
  <channel system="Mühle" site="" name="${name}" ${more}>
    <source_configuration type="sourceConfigTuner" ${source}</source_configuration>
    <decode_configuration type="decodeConfigDMR">
      ${plan.map(([lsn, downlink]) => `<timeslot lsn="${lsn}" downlink="${downlink}" uplink="0"/>`).join("")}
    </decode_configuration>
  </channel>`;

export const PLAYLIST = `<playlist version="4">
  <alias name="Yard" list="Works"><id type="talkgroup" protocol="DMR" value="310"/><id type="record"/></alias>
  <stream type="RDIOSCANNER_CALL" name="Feed" password="hunter2"/>
  ${channel("North", "><frequency>453100000</frequency><frequency>461225000</frequency>", [
    [21, 453100000],
    [22, 461225000],
    [38, 462500000],
  ])}
  ${channel("Spare", 'frequency="440000000">', [], 'enabled="false"')}
  <channel name="County" enabled="true"><decode_configuration type="decodeConfigP25Phase1"/></channel>
</playlist>
`;

export const TRUNK_RECORDER = JSON.stringify({
  ver: 2,
  sources: [
    { center: 851e6, rate: 2048000, driver: "osmosdr", device: "rtl=0" },
    {
      center: 453e6,
      rate: 2048000,
      gain: 32.8,
      error: -906,
      driver: "osmosdr",
      device: "rtl=00000102,bias=1,buflen=8",
    },
    { center: 155e6, rate: 2500000, gain: 14, lnaGain: 9, ppm: -1.5, driver: "osmosdr", device: "airspy" },
  ],
  systems: [
    { shortName: "county", type: "p25", control_channels: [851012500], apiKey: "hunter2" },
    { shortName: "works", type: "conventionalDMR", channels: [453100000, 453425000, 470e6], talkgroupsFile: "tg.csv" },
    { shortName: "hill", type: "conventionalDMR", channelFile: "hill.csv", unitTagsFile: "no.csv", apiKey: "hunter2" },
  ],
});

export const BESIDE = {
  "tg.csv": "310,136,D,Yard,The yard,Business,Works,1\n",
  "hill.csv": 'TG Number,Frequency,Tone,Alpha Tag,Enable\n1,155.2125,,"Hill, top",\n2,155400000,,Off,false\n',
  "DSDPlus.groups": 'Cap+, 9, 310, 50, Normal, 1, 2026/03/01 10:00, "Yard"\n',
};

export const DSD_FME = `ChannelNumber(dec),frequency(Hz) (keep this line)
999,453100000,control
21,453100000
22,453425000
38,462500000
`;

export const DSD_FME_SLOTS = "slots\n1,453100000\n2,453100000\n3,453425000\n4,453425000\n";

export const DSDPLUS = `; protocol, network, site, channel, TX, RX, order
Cap+,    9,  1,    1,   453.1000, 458.1000, 0 ; by the gate, north
Cap+,    9,  1,    3,   453.4250, 0.0,      0
Cap+,    9,  1,    5,   0.0,      0.0,      0
Con+,    77, 2,    3,   452.2,    0.0,      0
TIIIStd, 12, 0,    151, 454.0125, 0.0,      0
TIIIStd, 12, 1.10, 154, 454.0250, 0.0,      0
NEXEDGE48, 3, 1,   1,   455.0,    0.0,      0
`;
