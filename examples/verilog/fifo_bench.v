// Pushes a count and pops it at random, first mostly filling the queue and then mostly draining it.
module fifo_bench;
  localparam DEPTH = 256, CYCLES = 2000;

  reg clk = 0, rst = 1, push = 0, pop = 0, was_full = 0, has_popped;
  wire [7:0] read_data;
  wire [8:0] level;
  wire full, empty;
  integer cycle, pushed = 0, popped = 0;

  fifo unit (
      .clk(clk), .rst(rst), .push(push), .pop(pop), .write_data(pushed[7:0] ^ pushed[15:8]),
      .read_data(read_data), .full(full), .empty(empty), .level(level)
  );

  initial forever #5 clk = !clk;

  initial begin
    @(negedge clk) rst = 0;
    for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
      push = ($random % 4 != 0) == (cycle < CYCLES / 2);
      pop = ($random % 4 == 0) == (cycle < CYCLES / 2);
      has_popped = pop && pushed != popped;
      @(negedge clk) if (push && pushed - popped != DEPTH) pushed = pushed + 1;
      if (has_popped) begin
        if (read_data !== (popped[7:0] ^ popped[15:8])) $fatal(1, "byte %0d is %h", popped, read_data);
        popped = popped + 1;
      end
      if ({23'b0, level} !== pushed - popped) $fatal(1, "the level is %0d", level);
      if ({full, empty} !== {level == DEPTH, level == 0}) $fatal(1, "wrong flags at %0d", level);
      was_full = was_full || full;
    end
    if (!was_full || popped < 2 * DEPTH) $fatal(1, "the test did too little");
    $display("all bytes came out in order");
    $finish(0);
  end
endmodule
