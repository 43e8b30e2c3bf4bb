import { Injectable, type OnModuleDestroy } from '@nestjs/common';

/** Tells requests in flight that the process is stopping. Nest calls the hook before it closes the server. */
@Injectable()
export class Lifecycle implements OnModuleDestroy {
  private readonly controller = new AbortController();
  readonly stopping: AbortSignal = this.controller.signal;

  onModuleDestroy(): void {
    this.controller.abort();
  }
}
