import { z } from 'zod';

const probability = z.number().min(0).max(1);
const figure = z.number().optional();

const thresholdSchema = z.object({
  pct: z.number(),
  probability: probability.optional(),
  probabilityPriced: probability.optional(),
});

const horizonSchema = z.object({
  years: z.number().positive(),
  deflation: probability.optional().describe('Real-world probability that the index does not rise'),
  deflationPriced: probability.optional().describe('The same under the pricing measure'),
  deflationRatio: figure.describe('deflationPriced / deflation'),
  below: z.array(thresholdSchema).describe('Average annual inflation at most pct'),
  above: z.array(thresholdSchema).optional().describe('Average annual inflation over pct'),
  expectedInflationPct: figure,
  breakevenPct: figure,
  riskPremiumBp: figure,
  volatilityPct: figure,
  liquidityBp: figure.describe('How far TIPS yield above the real yields that swaps imply'),
  marketDeflationPriced: probability.optional().describe("From this tenor's caps and floors alone"),
  marketVolatilityPct: figure.describe("From this tenor's caps and floors alone"),
  floorValue: figure.describe('Per 100 of original principal'),
  floorForward: figure,
  nominalZeroPct: figure,
  realZeroPct: figure,
  nominalParPct: figure,
  realParPct: figure,
  quantiles: z
    .array(z.object({ probability, pct: z.number(), pctPriced: z.number() }))
    .optional()
    .describe('Of average annual inflation'),
  density: z
    .object({
      fromPct: z.number(),
      stepPct: z.number(),
      realWorld: z.array(z.number()),
      priced: z.array(z.number()),
    })
    .optional()
    .describe('Of average annual inflation, per percentage point, on an even grid'),
  options: z
    .array(
      z.object({
        strikePct: z.number(),
        capForwardBp: z.number(),
        floorForwardBp: z.number(),
        capBp: figure,
        floorBp: figure,
      }),
    )
    .optional(),
  printedCpi: z
    .object({
      deflation: probability,
      expectedInflationPct: z.number(),
      lowPct: z.number().describe('5th percentile'),
      highPct: z.number().describe('95th percentile'),
    })
    .optional()
    .describe("A forecast of the index as it will be printed, with the index's own noise"),
  extrapolated: z.literal(true).optional().describe('Longer than the model was fitted to'),
});

const forwardSchema = z.object({
  startYears: z.number(),
  years: z.number(),
  expectedInflationPct: figure,
  breakevenPct: figure,
  riskPremiumBp: figure,
});

const bondSchema = z.object({
  cusip: z.string(),
  maturity: z.iso.date(),
  indexRatio: z.number(),
  floorValue: figure.describe('Per 100 of original principal'),
  floorForward: figure.describe('Given when the model has no nominal curve of its own'),
  floorSpreadBp: figure,
  floorProbability: probability.optional().describe('Real-world probability that the floor pays'),
  floorProbabilityPriced: probability.optional().describe('The same under the pricing measure'),
  floorPerBpBreakeven: figure.describe('Change in floorValue for a basis point more of breakeven'),
  floorVega: figure.describe('Change in floorValue for a basis point more of volatilityPct'),
  extrapolated: z.literal(true).optional().describe('Longer than the model was fitted to'),
  indicative: z
    .enum(['beyond-fit', 'misses-price'])
    .optional()
    .describe('Why this floor is only a guide, and must not be booked'),
});

const quotedBondSchema = z.object({
  cusip: z.string(),
  price: figure.describe('Clean, per 100, where the quote was a price'),
  yieldPct: z.number(),
  modelYieldPct: z.number(),
  distanceBp: z.number().describe('Quoted yield less model yield: positive when cheap'),
  used: z.boolean().describe('Whether the quote moved the state'),
});

const tipsPairSchema = z.object({
  newCusip: z.string(),
  seasonedCusip: z.string(),
  years: z.number(),
  spreadBp: figure.describe("The seasoned bond's quoted yield less the new one's"),
  adjustedSpreadBp: figure.describe('The same, less what the seasons of the CPI explain'),
  modelSpreadBp: figure.describe("The spread that the model's two floors are worth"),
  wrightBound: z.number().describe("Wright's lower bound; outside 0 to 1 it shows mispricing"),
  higgins: probability.optional(),
  deflationPriced: probability.optional().describe("The model's, that the new bond's floor pays"),
});

const positionSchema = z.object({
  cusip: z.string(),
  face: z.number(),
  floorValue: figure.describe('Absent, as are the changes, if the position is unpriced'),
  perBpBreakeven: figure,
  vega: figure,
});

const bookSchema = z.object({
  floorValue: figure.describe(
    'In currency units, as are the changes. Absent if nothing is priced.',
  ),
  perBpBreakeven: figure,
  vega: figure.describe('For a basis point more of volatilityPct at every maturity'),
  perBpFactor: z.array(z.number()).optional().describe('In the order of the state'),
  factors: z.array(z.string()).optional().describe('Their names'),
  unpriced: z.array(z.string()).describe('CUSIPs held but left out of the total'),
  indicative: z
    .array(z.string())
    .optional()
    .describe('CUSIPs in the total whose floors are only a guide'),
  bookable: z
    .boolean()
    .optional()
    .describe('True if health is ok, and no position is unpriced or indicative'),
  positions: z.array(positionSchema).optional().describe('They add up to the book'),
});

/** Everything that follows from a state. A figure that a model cannot give is left out. */
export const figuresSchema = z.object({
  horizons: z.array(horizonSchema),
  parSpreadBp: figure,
  forwards: z.array(forwardSchema).optional(),
  bonds: z.array(bondSchema).optional(),
  quotedBonds: z.array(quotedBondSchema).optional(),
  tipsPairs: z.array(tipsPairSchema).optional(),
  book: bookSchema.optional(),
});

export type Figures = z.infer<typeof figuresSchema>;
export type ThresholdFigures = z.infer<typeof thresholdSchema>;
export type HorizonFigures = z.infer<typeof horizonSchema>;
export type ForwardFigures = z.infer<typeof forwardSchema>;
export type BondFigures = z.infer<typeof bondSchema>;
export type QuotedBondFigures = z.infer<typeof quotedBondSchema>;
export type TipsPairFigures = z.infer<typeof tipsPairSchema>;
export type PositionFigures = z.infer<typeof positionSchema>;
export type BookFigures = z.infer<typeof bookSchema>;
