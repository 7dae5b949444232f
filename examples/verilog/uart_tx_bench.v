// Plays a terminal at 115,200 baud, which knows nothing of the sender's clock. A tick is 1 ns.
module uart_tx_bench;
  localparam BIT = 8681, LENGTH = 13;
  localparam [8*LENGTH-1:0] TEXT = "Hello, world!";

  reg clk = 0, rst = 1, send = 0;
  reg [7:0] data, character;
  reg [8*LENGTH-1:0] received = 0;
  wire ready, txd;
  integer at;

  uart_tx unit (.clk(clk), .rst(rst), .send(send), .data(data), .ready(ready), .tx(txd));

  initial forever #42 clk = !clk;
  initial #(11 * LENGTH * BIT) $fatal(1, "too slow");

  initial begin
    @(negedge clk) rst = 0;
    for (at = LENGTH - 1; at >= 0; at = at - 1) begin
      {send, data} = {1'b1, TEXT[8*at+:8]};
      while (!ready) @(negedge clk);
      @(negedge clk) send = 0;
    end
  end

  initial begin
    repeat (LENGTH) begin
      @(negedge txd) #(BIT / 2);
      if (txd !== 0) $fatal(1, "no start bit");
      repeat (8) #BIT character = {txd, character[7:1]};
      #BIT if (txd !== 1) $fatal(1, "no stop bit");
      received = {received[8*LENGTH-9:0], character};
    end
    if (received !== TEXT) $fatal(1, "wrong text: %h", received);
    $display("%s", received);
    $finish(0);
  end
endmodule
