import { formatTime, parseTime } from '@gatehouse/modules';
import { CommandFailed, Exit } from '../client/exit';
import { describeError } from '../output';

/** Checked here, because the server would see it only after the draft is stored. */
export function checkedTime(text: string): string {
  try {
    return formatTime(parseTime(text));
  } catch (error) {
    throw new CommandFailed(Exit.usage, `--at ${describeError(error)}.`);
  }
}
