// Multiplies every pair of signed WIDTH-bit numbers and compares with Verilog's own product.
module booth_bench;
  parameter WIDTH = 5;

  reg clk = 0, rst = 1, start = 0;
  reg signed [WIDTH-1:0] a, b;
  wire signed [2*WIDTH-1:0] product;
  wire done, busy, stall;
  integer pair, wrong = 0, cycles = 0, stalls = 0;

  booth_top #(.WIDTH(WIDTH)) top (
      .clk(clk),
      .rst(rst),
      .start(start),
      .multiplicand(a),
      .multiplier(b),
      .product(product),
      .done(done),
      .busy(busy),
      .stall(stall)
  );

  initial forever #5 clk = !clk;

  initial begin
    @(negedge clk) rst = 0;
    for (pair = 0; pair < 1 << 2 * WIDTH; pair = pair + 1) begin
      {a, b} = pair[2*WIDTH-1:0];
      start = 1;
      @(negedge clk) start = 0;
      while (!done) begin
        cycles = cycles + 1;
        if (stall) stalls = stalls + 1;
        if (cycles > (pair + 1) * 10 * WIDTH) $fatal(1, "%0d * %0d does not finish", a, b);
        @(negedge clk);
      end
      if (!busy || product !== a * b) begin
        wrong = wrong + 1;
        $display("%0d * %0d gave %0d", a, b, product);
      end
      @(negedge clk);
    end
    $display("%0d products, %0d wrong, %0d stalls", pair, wrong, stalls);
    if (wrong != 0) $fatal(1, "wrong products");
    $finish(0);
  end
endmodule
