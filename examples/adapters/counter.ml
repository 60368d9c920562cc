(* A counter: mrdt check --exec 'ocaml counter.ml' --spec pn-counter *)

(* Shaped like an Irmin content type, whose merge gets the ancestor lazily and may report a conflict. *)
module Contents = struct
  type t = int

  let merge ~(old : unit -> (t option, [ `Conflict of string ]) result) (ours : t) (theirs : t) =
    Result.map (fun base -> ours + theirs - Option.value base ~default:0) (old ())
end

let states : (int, Contents.t) Hashtbl.t = Hashtbl.create 64

(* These requests hold only words and numbers. With strings as arguments, use a JSON library such as Yojson. *)
let answer (line : string) : string =
  let words = String.map (fun c -> if String.contains "{}[]:,\"" c then ' ' else c) line in
  let rec after key = function k :: v :: _ when k = key -> v | _ :: rest -> after key rest | [] -> raise Not_found in
  let field key = after key (List.filter (( <> ) "") (String.split_on_char ' ' words)) in
  let state key = Hashtbl.find states (int_of_string (field key)) in
  let store value = Hashtbl.replace states (int_of_string (field "id")) value; Printf.sprintf {|{"key":"%d"}|} value in
  match field "do" with
  | "init" -> store 0
  | "apply" -> store (state "from" + if field "op" = "inc" then 1 else -1)
  | "query" -> Printf.sprintf {|{"value":%d}|} (state "from")
  | _ -> (
      match Contents.merge ~old:(fun () -> Ok (Some (state "base"))) (state "ours") (state "theirs") with
      | Ok merged -> store merged
      | Error (`Conflict why) -> Printf.sprintf {|{"error":%S}|} why)

let () = try while true do print_endline (answer (read_line ())) done with End_of_file -> ()
