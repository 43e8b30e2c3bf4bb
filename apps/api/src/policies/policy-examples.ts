import { SAMPLE_POLICY } from '@gatehouse/domain/sample';
import { builtInModules, type ModuleDefinition, policyTemplates } from '@gatehouse/modules';

type Example = { summary: string; description?: string; value: object };

const KYC = { module: 'kyc-level', params: { min: 1 } };
const KYC_OPTION = { name: 'verified investors', require: [KYC] };

/** The smallest sensible policy that uses a module with its example parameters. */
function exampleOf({ name, kind, description, example }: ModuleDefinition): Example {
  const entry = { module: name, ...(Object.keys(example).length > 0 && { params: example }) };
  const require = name === KYC.module ? [entry] : [KYC, entry];
  const value =
    kind === 'kyc' ? { eligibility: [{ ...KYC_OPTION, require }] } : { eligibility: [KYC_OPTION], rules: [entry] };
  return { summary: `Module: ${name}`, description, value };
}

export const POLICY_EXAMPLES: Record<string, Example> = {
  starter: { summary: 'KYC, a holder cap, a transfer limit, lockups and dates', value: SAMPLE_POLICY },
  'kyc-only': { summary: 'KYC and nothing else', value: { eligibility: [KYC_OPTION] } },
  narrowed: {
    summary: 'A rule for some senders, with an exemption',
    description: 'Investors who are not accredited send at most 1,000 a day. Dave is exempt.',
    value: {
      eligibility: [KYC_OPTION],
      rules: [
        {
          id: 'retail-volume',
          module: 'volume-limit',
          params: { max: '1000', period: 86_400 },
          when: { sender: [{ module: 'accredited', params: { is: false } }] },
          exempt: ['dave'],
        },
      ],
    },
  },
  ...Object.fromEntries(
    policyTemplates(Math.floor(Date.now() / 1000)).map(({ name, title, description, notice, policy }) => [
      `template-${name}`,
      { summary: `Template: ${title}`, description: `${description} ${notice}`, value: policy },
    ]),
  ),
  ...Object.fromEntries(builtInModules.all.map((module) => [`module-${module.name}`, exampleOf(module)])),
};
