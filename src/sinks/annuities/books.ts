import { type AnnuityBook, annuityModel } from '../../analysis/annuity/annuity.js';
import type { AnnuityTerms } from '../../analysis/annuity/terms.js';
import { fisherGarchSchema } from '../../models/fisher-garch/parameters.js';
import { loadParameterSet } from '../../sources/parameter-files.js';

export const PAPERS_MODEL = 'fisher-garch/begin-us-2015';

/** Throws an InputError if the model cannot simulate a book on these terms. */
export function loadAnnuityBook(
  idOrPath: string,
  terms: AnnuityTerms,
  relativeTo?: string,
): AnnuityBook {
  const [vasicek, wilkie] = ['vasicek', 'wilkie'].map(
    (name) => fisherGarchSchema.parse(loadParameterSet(`${PAPERS_MODEL}-${name}`)).parameters,
  );
  const set = annuityModel(loadParameterSet(idOrPath, relativeTo), terms);
  return { set, terms, nested: { vasicek, wilkie } };
}
