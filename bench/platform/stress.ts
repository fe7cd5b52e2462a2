import { Command } from 'commander';
import { million } from './million';
import { queueThroughput } from './queue';
import { scaling } from './scaling';
import { soak } from './soak';
import { startUp } from './start-up';

const program = new Command('npm run stress --').description(
  'Long trials of the platform, on servers of their own.',
);
const count = (text: string): number => Number(text);

program
  .command('soak')
  .description('studies under random faults')
  .option('--faults <count>', 'how many', count, 60)
  .option('--seed <number>', 'picks the faults', count, 1)
  .action(soak);
program
  .command('million')
  .description("memory and the API's latency under a large study")
  .option('--replications <count>', 'over all cells', count, 1_000_000)
  .option('--cells <count>', 'the cells that share them', count, 1)
  .action(million);
program
  .command('queue')
  .description('the chunks a second that the queue and the database take')
  .option('--workers <count>', 'processes', count, 4)
  .option('--threads <count>', 'in each', count, 4)
  .option('--seconds <count>', 'on each backend', count, 15)
  .action(queueThroughput);
program.command('scaling').description('time and memory at ten times the data').action(scaling);
program.command('start').description('the time that a tiny run and --help take').action(startUp);

await program.parseAsync();
