import { groupsOf } from './table';

// Bits, since a form may stand for several kinds of body. Two forms contradict when they share none.
const PRIVATE = 1;
const STOCK = 2;
const PARTNERSHIP = 4;
const COOPERATIVE = 8;
const STATE = 16;
const NONPROFIT = 32;
export const ANY_KIND = 63;

export interface LegalForms {
  kinds: number;
  /** Recognised wherever they stand. */
  anywhere: string[];
  /** Also ordinary words or initials, so recognised only at the end of a name. */
  atTheEnd: string[];
}

function forms(kinds: number, anywhere: string, atTheEnd: string): LegalForms {
  return { kinds, anywhere: groupsOf(anywhere), atTheEnd: groupsOf(atTheEnd) };
}

/** Written as they are after transliteration, without dots. */
export const LEGAL_FORMS: LegalForms[] = [
  forms(
    PRIVATE,
    `llc, pllc, gmbh, mbh, gesmbh, ooo, tov, tzov, osoo, uab, sarl, eurl, sprl, bvba, srl, ltda, eood, ood, pte, pty, pvt,
    sdn bhd, sendirian berhad, fze, fzc, fzco, fzllc, fz llc, dmcc, wll, eireli, limitada, sp z oo, sp zoo, spzoo,
    limited liability company, limited liability co, limited liability, company with limited liability,
    with limited liability, private limited, private ltd, proprietary limited, free zone establishment, free zone company,
    gesellschaft mit beschrankter haftung, societe a responsabilite limitee, sociedad limitada,
    sociedad de responsabilidad limitada, societa a responsabilita limitata, besloten vennootschap, limited sirketi,
    ltd sti, obshchestvo s ogranichennoy otvetstvennostyu, tovarystvo z obmezhenoyu vidpovidalnistyu,
    tovarishchestvo s ogranichennoy otvetstvennostyu, spolka z ograniczona odpowiedzialnoscia, godo kaisha`,
    'bv, sl, slu, sro, doo, kft, oy, ou, aps, lda, sia, too, ug, lc, gk, sa rl, s de rl, s de rl de cv, spol sro',
  ),
  forms(
    STOCK,
    `jsc, ojsc, cjsc, pjsc, oao, zao, pao, ao, prat, plc, aktiengesellschaft, joint stock company, joint stock co,
    open joint stock company, closed joint stock company, public joint stock company, private joint stock company,
    joint stock, open joint stock, closed joint stock, public joint stock, public limited company, societe anonyme,
    sociedad anonima, sociedade anonima, sociedad anonima de capital variable, sa de cv, sab de cv, sapi de cv,
    societa per azioni, societe par actions simplifiee, naamloze vennootschap, societas europaea, anonim sirketi,
    spolka akcyjna, aktsionernoe obshchestvo, otkrytoe aktsionernoe obshchestvo, zakrytoe aktsionernoe obshchestvo,
    publichnoe aktsionernoe obshchestvo, nepublichnoe aktsionernoe obshchestvo, aktsionerne tovarystvo`,
    'ag, sa, sas, sasu, spa, nv, se, asa, oyj, zrt, nyrt, ad, ead, sae, sal, saog, psc, pjs, pat, tbk, kgaa, ca, sac',
  ),
  forms(
    PRIVATE | STOCK,
    `ltd, limited, inc, incorporated, corp, corporation, aktiebolag, aksjeselskap, aktieselskab, berhad, bhd, pt,
    perseroan terbatas, kabushiki kaisha, kabushiki gaisha, you xian gong si, gu fen you xian gong si,
    you xian ze ren gong si, youxian gongsi, zhu shi hui she, ju sig hoe sa`,
    'ab, as, kk',
  ),
  forms(
    PARTNERSHIP,
    `llp, lllp, limited partnership, limited liability partnership, general partnership, partnership,
    kommanditgesellschaft, offene handelsgesellschaft, societe en commandite`,
    'lp, kg, ohg, gbr, snc, scs, scsp, cv, vof, s en c',
  ),
  forms(COOPERATIVE, 'cooperative, cooperativa, genossenschaft', 'coop, eg'),
  forms(
    STATE,
    `fgup, gup, fsue, federal state unitary enterprise, state unitary enterprise, unitary enterprise,
    federalnoe gosudarstvennoe unitarnoe predpriyatie, gosudarstvennoe unitarnoe predpriyatie`,
    'sue',
  ),
  forms(NONPROFIT, 'eingetragener verein, asbl, vzw, autonomous non commercial organization', 'ev, ano'),
  forms(ANY_KIND, 'company, compania, compagnie, companhia, kompaniya, gong si', 'co, cie, cia'),
];
