// The platform's peer: a thread that only computes, and hands back its outcomes.
import { DataLoader, fileSource, type Outcome, Registry, TaskRunner } from '@gosset/experiment';
import { studyTask } from './outlier-study';

const runner = await TaskRunner.open(studyTask, new Registry(), new DataLoader(fileSource('.')));

export default function run({ first, count }: { first: number; count: number }): Outcome[] {
  return Array.from({ length: count }, (_, place) => runner.run(first + place).outcome);
}
