import { groupsOf, wordsOf } from './table';

export const CONNECTIVES = new Set(
  wordsOf(
    'the of and for in at on to de del la le les los las el al du des der die das und et y e da do di van von fur',
  ),
);

/** Words that a company adds or drops without becoming another. */
export const UMBRELLA_WORDS = new Set(
  wordsOf('group groupe grupo gruppe gruppa grp holding holdings concern kontsern'),
);

/** Words that say what a body does or is, and not which one it is. */
export const GENERIC_WORDS = new Set(
  wordsOf(`academy advanced advisors advisory aero aerospace agency agricultural agriculture agro air aircraft airline
  airlines airways alliance army asset assets associates association authority auto automotive aviation banca banco bank
  banking banque brigade brigades bros brothers building bureau business capital cargo center central centre centro
  charity chemical chemicals city civil club comercial comercializadora commerce commercial commission committee
  communication communications construction constructora consultancy consultants consulting contracting council credit
  data defence defense department design development digital distribution distribuidora east eastern economic electric
  electrical electronic electronics empresa energy engineering enterprise enterprises equipment equity establishment
  estate exchange export exports factory federal federation finance financial food foods force forces foreign forum
  foundation freight front fund funds gas general global gold government health healthcare heavy hotel house import
  imports industrial industries industry information infrastructure inmobiliaria innovation institut institute insurance
  international internacional intl inversiones invest investment investments laboratories laboratory labs land leasing
  line lines logistic logistics machine machinery management manufacturing marine maritime market marketing markets
  materials media medical metal metals mfg military mining ministry motor motors movement national natural network
  networks new north northern office oil operations organisation organization overseas pacific partners party people
  peoples petrochemical petroleum pharma pharmaceutical pharmaceuticals plant power private product production products
  project projects properties property public real republic research resources retail royal science sciences scientific
  securities security service services servicios ship shipping society software solution solutions sons south southern
  special star state steel supplies supply system systems tech technical technologies technology telecom
  telecommunications textile tourism tours trade traders trading transport transportation travel trust union united
  universal university venture ventures west western wholesale works world worldwide zavod`),
);

/** Abbreviations, inflections and translations of one word. */
export const SYNONYMS = groupsOf(`
  international intl internacional internationale, national natl nacional nationale, manufacturing mfg, brothers bros,
  technology technologies tech, industry industries industrial ind, service services svcs servicios, management mgmt,
  association assn assoc, department dept, university univ, institute inst institut instituto, development dev,
  engineering eng engg, laboratory laboratories lab labs, bank banco banque banca, center centre centro ctr tsentr,
  investment investments invest, pharmaceutical pharmaceuticals pharma, telecommunications telecom, government govt,
  transport transportation, trading trade trdg, financial finance, organization organisation org, system systems sys,
  group groupe grupo gruppe gruppa grp, holding holdings hldg hldgs, federal fed, construction constr, mount mt,
  usa us, uae emirates`);

/** Beside the countries' own names, which come from the ISO list. */
export const PLACES = wordsOf(`uk us usa uae eu dprk prc hk africa african america american americas arab arabian asia
  asian europe european eurasia atlantic gulf nordic australian brasil british canadian chinese cuban deutsche
  deutschland dutch espana french german indian iranian iraqi italia italian japanese korean mexican nederland norge
  danmark polska russian schweiz suisse suomi sverige swiss syrian turkish ukrainian amsterdam ankara baghdad beijing
  beirut berlin cairo chengdu chongqing damascus delhi dubai frankfurt geneva guangdong guangzhou hangzhou istanbul
  jiangsu kyiv london madrid minsk moscow mumbai nanjing paris petersburg pyongyang qingdao seoul shandong shanghai
  shenzhen sichuan suzhou tehran tianjin tokyo vienna wuhan xinjiang york zhejiang zurich`);

const SMALL_NUMBERS = `zero, one first, two second, three third, four fourth, five fifth, six sixth, seven seventh,
  eight eighth, nine ninth, ten tenth, eleven eleventh, twelve twelfth, thirteen thirteenth, fourteen fourteenth,
  fifteen fifteenth, sixteen sixteenth, seventeen seventeenth, eighteen eighteenth, nineteen nineteenth`;
const TENS =
  'twenty twentieth, thirty thirtieth, forty fortieth, fifty fiftieth, sixty, seventy, eighty, ninety, hundred';

export const NUMBER_WORDS = new Map<string, number>([
  ...groupsOf(SMALL_NUMBERS).flatMap((group, value) => wordsOf(group).map((word) => [word, value] as const)),
  ...groupsOf(TENS).flatMap((group, index) => wordsOf(group).map((word) => [word, 20 + 10 * index] as const)),
]);

const ROMAN_UNITS = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];

/** I to XXXIX: higher ones are far more often words or initials. */
export const ROMAN_NUMERALS = new Map<string, number>(
  Array.from({ length: 39 }, (_, index) => index + 1).map((value) => [
    'x'.repeat(Math.floor(value / 10)) + ROMAN_UNITS[value % 10],
    value,
  ]),
);
