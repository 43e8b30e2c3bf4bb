/** SQL that is true for a log of a call that the worker made, by its own key or through a Safe. Both are expressions. */
export function isOwnLogSql(transactionHash: string, logIndex: string): string {
  return `(exists (select from chain_attempt where hash = ${transactionHash} offset 0)
    or exists (select from safe_proposal where hash = ${transactionHash} and ${logIndex} between first_log and last_log))`;
}
