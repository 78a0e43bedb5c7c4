import { z } from 'zod';
import { annuityTermsSchema } from '../../analysis/annuity/terms.js';
import { nameSchema } from '../../market/market.js';

const MAX_BOOKS = 20;

/** The `annuities` section: books to simulate from a monitor's state at each of its closes. */
export const annuitiesSchema = z
  .array(annuityTermsSchema.safeExtend({ name: nameSchema, monitor: nameSchema }))
  .max(MAX_BOOKS)
  .superRefine((books, context) => {
    for (const [index, { name }] of books.entries()) {
      if (books.findIndex((other) => other.name === name) === index) continue;
      context.addIssue({ code: 'custom', path: [index, 'name'], message: `${name} is used twice` });
    }
  })
  .default([]);
export type AnnuitySettings = z.output<typeof annuitiesSchema>[number];
