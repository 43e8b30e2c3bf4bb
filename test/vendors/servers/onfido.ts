import { createHmac, randomUUID } from 'node:crypto';
import type { Json } from '../../support/client';
import { IdentityServer, randomSecret, type Received, type Reply } from './vendor-server';

const error = (status: number, type: string): Reply => [status, { error: { type, message: type, fields: {} } }];

export class OnfidoServer extends IdentityServer {
  readonly vendor = 'onfido';
  readonly credentials = { apiToken: `api_live.${randomSecret()}`, webhookToken: randomSecret() };
  override readonly options = { workflowId: randomUUID() };
  readonly applicants = new Map<string, Json>();
  readonly runs = new Map<string, Json>();
  protected override readonly basePath = '/v3.6';

  finish(id: string, status: string, reasons: string[] = []) {
    Object.assign(this.runs.get(id), { status, reasons });
  }

  sign(body: string) {
    const signature = createHmac('sha256', this.credentials.webhookToken).update(body).digest('hex');
    return { bytes: Buffer.from(body), headers: { 'content-type': 'application/json', 'x-sha2-signature': signature } };
  }

  webhook(id: string) {
    const { status } = this.runs.get(id);
    const object = { id, status, completed_at_iso8601: new Date().toISOString(), href: `https://onfido.invalid/${id}` };
    const payload = { resource_type: 'workflow_run', action: 'workflow_run.completed', object };
    return this.sign(JSON.stringify({ payload }, null, 2));
  }

  protected refusal({ headers }: Received) {
    const isKnown = headers.authorization === `Token token=${this.credentials.apiToken}`;
    return isKnown ? undefined : error(401, 'authorization_error');
  }

  protected answer({ route, body }: Received): Reply | undefined {
    const id = randomUUID();
    if (route === 'POST /v3.6/applicants') {
      const country = body.location?.country_of_residence ?? 'DEU';
      if (!body.first_name || !body.last_name || !/^[A-Z]{3}$/.test(country)) return error(422, 'validation_error');
      return [201, this.applicants.set(id, { id, ...body }).get(id)];
    }
    if (route === 'POST /v3.6/workflow_runs') {
      const isValid = body.workflow_id === this.options.workflowId && this.applicants.has(body.applicant_id);
      if (!isValid) return error(422, 'validation_error');
      const link = { url: `https://onfido.invalid/l/${id}` };
      return [201, this.runs.set(id, { id, ...body, status: 'awaiting_input', reasons: [], link }).get(id)];
    }
    const run = this.runs.get(route.replace('GET /v3.6/workflow_runs/', ''));
    return run && [200, run];
  }
}
