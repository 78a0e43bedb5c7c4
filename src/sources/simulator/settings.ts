import { z } from 'zod';

/** The `simulator` section of the configuration. */
export const simulatorSettingsSchema = z.strictObject({
  seed: z.int().min(0).default(1),
  /** A multiple of the simulator's usual pace. */
  speed: z.number().positive().default(1),
});

/** The Kafka header on each simulated record, so that none can pass for a real one. */
export const SIMULATED_HEADER = 'simulated';
