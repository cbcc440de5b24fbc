import fc from "fast-check";

// Property tests are repeatable; set DIBIT_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.DIBIT_SEED ?? 1) });
