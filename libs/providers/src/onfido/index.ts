import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { VendorError } from '../errors';
import { identifier, label, link, secret, timeOf } from '../fields';
import type { VendorClient } from '../http/client';
import { particularsOf } from '../people';
import { verifiedBody } from '../signatures';
import type {
  Applicant,
  IdentityEvent,
  IdentityVendor,
  SignedRequest,
  StartedVerification,
  Verification,
} from '../types';

const STATUSES = {
  awaiting_input: 'pending',
  awaiting_client_input: 'pending',
  processing: 'pending',
  approved: 'approved',
  declined: 'rejected',
  review: 'review',
  abandoned: 'review',
  error: 'review',
} as const satisfies Record<string, Verification['status']>;

const Run = z.object({
  status: z.enum(Object.keys(STATUSES) as (keyof typeof STATUSES)[]),
  reasons: z.array(z.string()).nullish(),
});

/** The object's `href` is never followed: the run is read by the id that was stored. */
const Event = z.object({
  payload: z.object({
    resource_type: z.string(),
    action: label,
    object: z.object({ id: identifier, completed_at_iso8601: z.string().nullish() }),
  }),
});

/** Neither call is repeatable: each makes something new at every arrival. */
async function start(client: VendorClient, workflowId: string, applicant: Applicant): Promise<StartedVerification> {
  if (applicant.type === 'organization') throw new VendorError('unsupported', 'Onfido verifies people only.');
  const { firstName, lastName, dob, country } = particularsOf(applicant);
  const location = country && { country_of_residence: country };
  const created = await client.call({
    method: 'POST',
    path: '/applicants',
    body: { first_name: firstName, last_name: lastName, dob, email: applicant.email, location },
    repeatable: false,
    answer: z.object({ id: identifier }),
  });
  const run = await client.call({
    method: 'POST',
    path: '/workflow_runs',
    body: { workflow_id: workflowId, applicant_id: created.id, customer_user_id: applicant.externalId },
    repeatable: false,
    answer: z.object({ id: identifier, link: z.object({ url: link }) }),
  });
  return { id: run.id, url: run.link.url };
}

async function read(client: VendorClient, id: string): Promise<Verification> {
  const run = await client.get(`/workflow_runs/${encodeURIComponent(id)}`, Run.extend({ id: z.literal(id) }));
  return { status: STATUSES[run.status], native: run.status, reasons: run.reasons ?? [] };
}

function readWebhook(request: SignedRequest, token: string): IdentityEvent | null {
  const { payload } = verifiedBody(request, { header: 'x-sha2-signature', algorithm: 'sha256', secret: token }, Event);
  if (payload.resource_type !== 'workflow_run') return null;
  const { id, completed_at_iso8601: completedAt } = payload.object;
  return { verificationId: id, type: payload.action, occurredAt: timeOf(completedAt) };
}

export const onfido = defineAdapter({
  title: 'Onfido',
  defaultUrl: 'https://api.eu.onfido.com/v3.6',
  credentials: z.strictObject({ apiToken: secret, webhookToken: secret }),
  options: z.strictObject({ workflowId: identifier }),
  perSecond: 6,
  authenticate: (_, { apiToken }) => ({ authorization: `Token token=${apiToken}` }),
  create: (client, { workflowId }, { webhookToken }): IdentityVendor => ({
    startVerification: (applicant) => start(client, workflowId, applicant),
    readVerification: (id) => read(client, id),
    readWebhook: (request) => readWebhook(request, webhookToken),
  }),
});
