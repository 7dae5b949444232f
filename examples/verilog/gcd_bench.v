// Compares the module with Euclid's algorithm by division, on pairs of numbers up to 1,100.
module gcd_bench;
  reg clk = 0, rst = 1, start = 0;
  reg [15:0] x, y, p, q;
  wire [15:0] a;
  wire done, busy, stall;
  integer pairs = 0;

  gcd unit (
      .clk(clk), .rst(rst), .start(start), .x(x), .y(y), .a(a), .done(done), .busy(busy), .stall(stall)
  );

  initial forever #5 clk = !clk;
  initial #1_000_000 $fatal(1, "too slow");

  initial begin
    @(negedge clk) rst = 0;
    for (x = 21; x <= 1100; x = x + 105)
      for (y = 42; y <= 1100; y = y + 140) begin
        {p, q} = {x, y};
        while (q != 0) {p, q} = {q, p % q};
        start = 1;
        @(negedge clk) start = 0;
        while (!done) @(negedge clk);
        if (a !== p || !busy || stall) $fatal(1, "gcd(%0d, %0d) came out as %0d", x, y, a);
        pairs = pairs + 1;
      end
    $display("%0d pairs", pairs);
    $finish(0);
  end
endmodule
