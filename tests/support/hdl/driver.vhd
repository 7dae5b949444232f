-- Plays a file of inputs. It prints the outputs after the next inputs have arrived, so that an
-- output which does not wait for the clock shows.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity driver is
  generic (name : string);
  port (clk : out std_logic := '0'; i : out std_logic_vector; o : in std_logic_vector);
end entity;

architecture play of driver is
begin
  process
    type letters is array (std_ulogic) of character;
    constant letter : letters := "UX01ZWLH-";
    file inputs : text open read_mode is name & ".inputs";
    variable given, seen : line;
    variable bits : bit_vector(i'range);
    variable is_last : boolean := false;

    procedure apply_next is
    begin
      is_last := endfile(inputs);
      if not is_last then
        readline(inputs, given);
        read(given, bits);
        i <= to_stdlogicvector(bits);
      end if;
      wait for 1 ns;
    end procedure;
  begin
    apply_next;
    while not is_last loop
      clk <= '1';
      wait for 1 ns;
      clk <= '0';
      apply_next;
      write(seen, name & " ");
      for index in o'range loop
        write(seen, letter(o(index)));
      end loop;
      writeline(output, seen);
    end loop;
    wait;
  end process;
end architecture;
