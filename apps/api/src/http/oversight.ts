import { forbidden, type Principal, requireStanding } from '@gatehouse/domain/access';
import type { AuditRecord } from '@gatehouse/domain/audit';
import type { Oversight } from '@gatehouse/domain/common';
import { holdForApproval } from '@gatehouse/domain/four-eyes';

/** A second fence behind the routes' own: a file may hold more than its route's name says. */
function requireOwnToken(token: string, records: readonly AuditRecord[]): void {
  const outside = records.find(
    ({ subject }) => /^(investor|wallet|token):/.test(subject) && subject !== `token:${token}`,
  );
  if (outside) throw forbidden(`The key is limited to the token ${token}, and "${outside.action}" is not.`);
}

/** What every write of an issuer's key or user has to pass. */
export function oversightOf(principal: Principal): Oversight | undefined {
  const { issuerId, token } = principal;
  if (issuerId === null) return undefined;
  return {
    before: (manager) => requireStanding(manager, principal),
    async after(manager, records) {
      if (token !== null) requireOwnToken(token, records);
      await holdForApproval(manager, issuerId, records);
    },
  };
}
