// One file, because a sandbox for each suite would take longer to start than its scenarios take to run.
import './amounts.suite';
import './attestations.suite';
import './controls.suite';
import './counts.suite';
import './eligibility.suite';
import './stories.suite';
import './times.suite';
import { useStage } from './stage';

useStage();
