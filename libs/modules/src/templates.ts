import { DAY, formatTime } from './values';

type Json = Record<string, unknown>;

/** A starting point that is valid as it stands, for a token of any decimals. */
export interface PolicyTemplate {
  name: string;
  title: string;
  description: string;
  covers: string[];
  leavesOut: string[];
  notice: string;
  policy: { eligibility: Json[]; rules: Json[] };
}

const NOTICE = 'This template is a starting point, and is not legal advice. Have counsel fit it to your offering.';

/** A calendar year is never longer than this. */
const YEAR = 366 * DAY;
const EU = 'AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK'.split(' ');
/** The states, and the territories that ISO 3166 gives codes of their own. */
const UNITED_STATES = ['US', 'AS', 'GU', 'MP', 'PR', 'UM', 'VI'];

const KYC = { module: 'kyc-level', params: { min: 1 } };
const ACCREDITED = { module: 'accredited', params: { is: true } };
const RETAIL = { module: 'accredited', params: { is: false } };
const IN_US = { module: 'country', params: { allow: UNITED_STATES } };
const OUTSIDE_US = { module: 'country', params: { deny: UNITED_STATES } };
const IN_EU = { module: 'country', params: { allow: EU } };
const RULE_144 = { id: 'rule-144', module: 'holding-period', params: { terms: [{ seconds: YEAR }] } };

const HELD_A_YEAR =
  "Each mint is locked for 366 days, for Rule 144's year where the issuer does not report to the SEC.";
const FILINGS = 'Form D, state notices and the bad-actor checks of Rule 506(d).';
const RESALES = "Affiliates' resale limits, and private resales within the year, which need a forced transfer.";

type Draft = Omit<PolicyTemplate, 'notice'>;

const REG_D_506B: Draft = {
  name: 'reg-d-506b',
  title: 'Regulation D, Rule 506(b)',
  description: 'A private placement with accredited investors and at most 35 others.',
  covers: ['Every holder has passed KYC.', 'At most 35 holders are not accredited.', HELD_A_YEAR],
  leavesOut: [
    'The ban on general solicitation, and the sophistication and disclosures that the 35 need.',
    'The rule counts purchasers in any 90 days; this counts holders at one time.',
    FILINGS,
    RESALES,
  ],
  policy: {
    eligibility: [{ name: 'investors with KYC', require: [KYC] }],
    rules: [{ id: 'non-accredited', module: 'max-holders', params: { max: 35, among: [RETAIL] } }, RULE_144],
  },
};

const REG_D_506C: Draft = {
  name: 'reg-d-506c',
  title: 'Regulation D, Rule 506(c)',
  description: 'An offering that may be advertised, and is sold to accredited investors alone.',
  covers: ['Every holder has passed KYC and is accredited.', HELD_A_YEAR],
  leavesOut: ['The reasonable steps to verify accreditation: the flag is taken as you set it.', FILINGS, RESALES],
  policy: { eligibility: [{ name: 'accredited investors', require: [KYC, ACCREDITED] }], rules: [RULE_144] },
};

function regS(now: number): Draft {
  const until = formatTime((Math.floor(now / DAY) + 1) * DAY + YEAR);
  return {
    name: 'reg-s',
    title: 'Regulation S with flowback',
    description: 'An offshore offering whose tokens may not reach the United States for a year.',
    covers: [
      'Every holder has passed KYC and has a country on record.',
      'Nothing is minted to an investor in the United States or its territories.',
      'No token passes from outside the United States into it before `until`, set here to a year from tomorrow.',
    ],
    leavesOut: [
      'The right date: move `until` to the end of your distribution compliance period, of 40 days, six months or a year.',
      'The full definition of a U.S. person: only the country on record is read.',
      'The ban on directed selling efforts, legends and certifications, and the law where the investors are.',
    ],
    policy: {
      eligibility: [
        { name: 'offshore investors', require: [KYC, OUTSIDE_US] },
        { name: 'US investors, after the period', require: [KYC, IN_US] },
      ],
      rules: [
        { id: 'offshore-sales', module: 'deny', on: ['mint'], when: { receiver: [IN_US] } },
        { id: 'flowback', module: 'deny', params: { until }, when: { sender: [OUTSIDE_US], receiver: [IN_US] } },
      ],
    },
  };
}

const SECTION_12G: Draft = {
  name: 'section-12g',
  title: 'Exchange Act section 12(g) holder limits',
  description:
    'Stays below the 2,000 holders, and the 500 who are not accredited, at which a class must be registered.',
  covers: ['Every holder has passed KYC.', 'At most 1,999 holders.', 'At most 499 holders are not accredited.'],
  leavesOut: [
    'The test of $10 million in assets, and the holders who need not be counted, such as those of employee plans.',
    'Holders of the same class who hold it off this token.',
    'A holder who loses accreditation is counted at once, even past the cap.',
    'Any exemption for the offering itself.',
  ],
  policy: {
    eligibility: [{ name: 'investors with KYC', require: [KYC] }],
    rules: [
      { id: 'all-holders', module: 'max-holders', params: { max: 1999 } },
      { id: 'non-accredited', module: 'max-holders', params: { max: 499, among: [RETAIL] } },
    ],
  },
};

const FUND_3C1: Draft = {
  name: 'fund-3c1',
  title: 'Section 3(c)(1) fund',
  description: 'A private fund with at most 100 beneficial owners.',
  covers: ['Every holder has passed KYC and is accredited.', 'At most 100 holders.'],
  leavesOut: [
    'Looking through a fund that holds 10% or more of the votes, or an entity formed to invest: each counts as one here.',
    'Knowledgeable employees, who need not be counted, and the 250 owners of a qualifying venture capital fund.',
    "Qualified-client status, ERISA's 25% test, and the exemption for the offering itself.",
  ],
  policy: {
    eligibility: [{ name: 'accredited investors', require: [KYC, ACCREDITED] }],
    rules: [{ id: 'beneficial-owners', module: 'max-holders', params: { max: 100 } }],
  },
};

const EU_RETAIL: Draft = {
  name: 'eu-under-150',
  title: 'EU offer to fewer than 150 retail investors a country',
  description: 'Follows the exemption from a prospectus in Article 1(4)(b) of Regulation (EU) 2017/1129.',
  covers: [
    'Every holder has passed KYC and is in one of the 27 member states.',
    'At most 149 holders in each state are not qualified investors, for whom the `accredited` flag stands.',
  ],
  leavesOut: [
    'The exemption counts everyone to whom the offer is addressed; this counts only those who hold.',
    'Iceland, Liechtenstein and Norway, national rules, and duties under MiFID II and PRIIPs.',
  ],
  policy: {
    eligibility: [{ name: 'EU investors', require: [KYC, IN_EU] }],
    rules: [
      { id: 'retail-per-country', module: 'max-holders', params: { max: 149, among: [RETAIL], perCountry: true } },
    ],
  },
};

export function policyTemplates(now: number): PolicyTemplate[] {
  const drafts = [REG_D_506B, REG_D_506C, regS(now), SECTION_12G, FUND_3C1, EU_RETAIL];
  return drafts.map(({ policy, ...about }) => ({ ...about, notice: NOTICE, policy: structuredClone(policy) }));
}
