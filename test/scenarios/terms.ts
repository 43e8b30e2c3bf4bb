/** A condition or a rule of a policy. */
export const use = (module: string, params?: object, scope?: object) => ({ module, params, ...scope });
export const option = (name: string, ...require: object[]) => ({ name, require });

export const KYC = use('kyc-level', { min: 1 });
export const AMERICAN = use('country', { allow: ['US'] });
export const NOT_AMERICAN = use('country', { deny: ['US'] });
export const RETAIL = use('accredited', { is: false });

export const THREE = { investors: { ann: {}, ben: {}, cy: {} } };
export const TWO_WALLETS = { wallets: ['ann', 'ann2'] };
