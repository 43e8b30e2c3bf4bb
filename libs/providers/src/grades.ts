/** Vendors' grades on our scale. This is policy: each lands in the level of the same name. */
export const GRADE_SCORES = { none: 0, low: 10, medium: 50, high: 75, severe: 100 } as const;

export type Grade = keyof typeof GRADE_SCORES;

export function worstOf(grades: Grade[]): Grade {
  return grades.reduce((worst, grade) => (GRADE_SCORES[grade] > GRADE_SCORES[worst] ? grade : worst), 'none');
}

/** Being based in a sanctioned country is a risk, but no listing. */
export function isSanctionsCategory(category: string): boolean {
  return /sanction/i.test(category) && !/jurisdiction/i.test(category);
}
