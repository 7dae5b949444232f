// Plays a flash memory that answers the command 9F with its identity. A tick is 1 ns.
module spi_master_bench;
  localparam [23:0] IDENTITY = 24'hEF4018;

  reg clk = 0, rst_n = 1, send = 0, miso = 1;
  reg [7:0] data, command;
  reg [23:0] received = 0;
  wire [7:0] answer;
  wire ready, done, cs_n, sclk, mosi;
  integer bits;

  spi_master unit (
      .clk(clk), .rst_n(rst_n), .send(send), .data(data), .answer(answer), .ready(ready), .done(done),
      .cs_n(cs_n), .sclk(sclk), .mosi(mosi), .miso(miso)
  );

  initial forever #42 clk = !clk;
  initial #100_000 $fatal(1, "too slow");

  initial forever @(negedge cs_n) bits = 0;
  initial forever @(posedge sclk) begin
    if (cs_n) $fatal(1, "a clock without a select");
    if (bits < 8) command = {command[6:0], mosi};
    bits = bits + 1;
    @(negedge sclk) #7 miso = command === 8'h9F && bits >= 8 && bits < 32 ? IDENTITY[31-bits] : 1'b1;
  end

  initial begin
    #10 rst_n = 0;
    #10 rst_n = 1;
    repeat (2) begin
      @(negedge clk) {send, data, received} = {1'b1, 8'h9F, 24'b0};
      while (!ready) @(negedge clk);
      repeat (4) begin
        @(negedge clk) data = 0;
        while (!done) @(negedge clk);
        received = {received[15:0], answer};
      end
      send = 0;
      @(posedge cs_n) if (bits != 32 || received !== IDENTITY) $fatal(1, "%0d bits gave %h", bits, received);
    end
    $display("identity %h", received);
    $finish(0);
  end
endmodule
