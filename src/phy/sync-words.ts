/** The sync words of table 9.2, with those of TDMA direct mode. */

export const SYNC_WORDS = {
  bsVoice: 0x755fd7df75f7,
  bsData: 0xdff57d75df5d,
  msVoice: 0x7f7d5dd57dfd,
  msData: 0xd5d7f77fd757,
  direct1Voice: 0x5d577f7757ff,
  direct1Data: 0xf7fdd5ddfd55,
  direct2Voice: 0x7dffd5f55d5f,
  direct2Data: 0xd7557f5ff7f5,
  reverseChannel: 0x77d55f7dfd77,
  reserved: 0xdd7ff5d757dd,
} as const;

export type SyncName = keyof typeof SYNC_WORDS;
