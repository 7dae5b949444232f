// Runs the program named by +program=FILE and prints what it outputs.
module cpu_bench;
  reg clk = 0, rst = 1, start = 0, load = 0;
  reg [4:0] load_address = 0;
  reg [7:0] bytes[0:31];
  wire [7:0] result;
  wire valid, busy, stall;
  reg [8*256-1:0] file;
  integer cycles = 0, stalls = 0;

  cpu unit (
      .clk(clk),
      .rst(rst),
      .start(start),
      .load(load),
      .load_address(load_address),
      .load_data(bytes[load_address]),
      .result(result),
      .valid(valid),
      .busy(busy),
      .stall(stall)
  );

  initial forever #5 clk = !clk;

  initial begin
    if (!$value$plusargs("program=%s", file)) $fatal(1, "give +program=FILE");
    $readmemh(file, bytes);
    @(negedge clk) {rst, load} = 2'b01;
    repeat (32) @(negedge clk) load_address = load_address + 1;
    {load, start} = 2'b01;
    @(negedge clk) start = 0;
    while (busy) begin
      cycles = cycles + 1;
      if (stall) stalls = stalls + 1;
      if (valid) $display("%0d", result);
      if (cycles > 100000) $fatal(1, "the program does not halt");
      @(negedge clk);
    end
    $display("halted after %0d cycles, %0d stalls", cycles, stalls);
    $finish(0);
  end
endmodule
