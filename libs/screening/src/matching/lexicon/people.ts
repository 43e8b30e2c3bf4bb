import { groupsOf, wordsOf } from './table';

/** Free to leave out. They are still compared when both names have them, since many are names as well. */
export const TITLES = new Set(
  wordsOf(`mr mrs ms miss mx mister madam madame mme mlle monsieur herr frau senor senora sra srta signor signora sir
  dame lord lady baron baroness count countess duke duchess prince princess queen emir dr doctor doktor prof professor
  eng engr engineer dipl phd esq jr sr jnr snr junior senior ii iii iv hon honorable honourable excellency highness
  majesty his her hrh president vice prime minister chancellor premier senator governor mayor ambassador secretary
  chairman judge deputy general gen colonel col major maj captain capt lieutenant lt brigadier brig admiral adm
  commander cdr marshal sergeant sgt comrade rev reverend father pastor bishop archbishop cardinal patriarch pope rabbi
  imam mufti sheikh shaikh shaykh sheik shaik cheikh mullah mulla maulana mawlana maulavi mawlawi maulvi molvi qari
  ayatollah hojatoleslam haji hajji hadji haj hajj alhaj alhaji ustad ustadz ustaz shri smt datuk dato tun daw`),
);

/** Words that say "son of" or "daughter of", so that the next word names the father. */
export const LINEAGE = new Set(wordsOf('bin ben ibn bint binti binte ould'));

export const PARTICLES = new Set([
  ...LINEAGE,
  ...wordsOf(`al el ul ud ur us ad ar as ash at az ed es ez de del della dela di da das dos du des la le las los van von
  der den ter ten zu vom af ap the of and ogly oglu ogli uulu kyzy kizi qizi`),
]);

/** Titles and particles that are names when they stand where a name does: Mary Bishop, Minh Le. */
export const ALSO_NAMES = new Set(
  wordsOf(`lord baron duke prince princess queen emir major marshal sergeant judge mayor pastor bishop cardinal pope imam
  mufti sheikh shaikh shaykh mullah mulla haji hajji tun eng ben bin le la da das di du van ash della`),
);

/** Of those, the ones that are names at the start too. */
export const LEADING_NAMES = new Set(wordsOf('ben bin le das du'));

/** Ways to write one name that are too far apart for the spelling rules. */
export const SPELLINGS = groupsOf(`
  muhammad mohammed mohamed mohammad muhammed mohamad mohd muhd mehmet mehmed magomed mukhammad maxamed mahamat,
  abd abdul abdel abdal abdol abdoul abdur abdus abdu, abdullah abdallah abdollah abdulla abdoulaye cabdullaahi,
  ahmad ahmed ahmet akhmed axmed, mahmud mahmoud mahmood mahmut, hussein husayn husain hossein huseyin hussain,
  yusuf youssef yousef yousif yousuf, umar omar omer, uthman osman othman usman ousmane, usama osama oussama,
  sulayman suleiman soleiman suleyman sulaiman, ibrahim ebrahim brahim, ismail esmail ismael, qasim ghasem kassem,
  qadhafi gaddafi kadhafi qaddafi khadafy gadhafi, said saeed sayed sayyid seyed syed, reza rida ridha riza,
  jamal gamal djamel cemal, din deen dine eddine uddin eddin, nur noor nour, ramadan ramazan ramzan,
  alexander aleksandr alexandre oleksandr aliaksandr aleksandar alessandro alejandro, alexey aleksei oleksii aliaksei,
  sergey serhii siarhei serguei serge, vladimir volodymyr uladzimir wladimir, dmitry dmytro dzmitry dimitri,
  nikolai mykola mikalai, mikhail mykhailo michail, yevgeny evgeny yevhen yauhen evgueni eugene, pyotr petr petro piotr,
  pavel pavlo, andrey andrii, igor ihor ihar, oleg oleh aleh, olga olha volha, elena olena yelena alena helena,
  grigory hryhorii ryhor, gennady hennadii henadz, vyacheslav viacheslau, fyodor fedor, semyon semen, artyom artem,
  yuri iouri jurij, ekaterina kateryna yekaterina, tatiana tetiana tatsiana, konstantin kostiantyn kanstantsin,
  lee li ri yi rhee, park pak bak, choi choe, jong jung jeong chong chung, roh noh ro, lim rim im, yoo yu ryu,
  zhang chang, zhou chou, xi hsi, mao mau, zedong tsetung, stephen steven, geoffrey jeffrey, sean shaun shawn,
  catherine katherine kathryn, john jon, mac mc, saint st`);

/** A given name and its short forms. */
export const NICKNAMES = groupsOf(`
  william bill billy will willy liam, robert bob bobby rob robbie, richard dick rick ricky rich, james jim jimmy jamie,
  john jack johnny, joseph joe joey, michael mike mick mickey, thomas tom tommy, charles charlie chuck,
  edward ed eddie ted, anthony tony, andrew andy drew, benjamin ben benny bibi, daniel dan danny, david dave,
  donald don donnie, ronald ron ronnie, christopher chris, matthew matt, nicholas nicolas nick nico, samuel sam,
  stephen steven steve, timothy tim, gregory greg, jeffrey jeff, kenneth ken, lawrence larry, patrick pat, peter pete,
  philip phil, frederick fred freddie, gerald jerry, henry harry hank, douglas doug, raymond ray, joshua josh,
  jacob jake, bernard bernie, albert bert, leonard leo, vincent vince, walter walt, zachary zach, maximilian max,
  elizabeth liz beth betty eliza, margaret maggie meg peggy, catherine katherine kate kathy katie, jennifer jen jenny,
  susan sue, deborah debbie, rebecca becky, victoria vicky, patricia patty, barbara barb, jessica jess,
  alexander aleksandr alex sasha, vladimir vlad volodya vova, dmitry dima, mikhail misha, nikolai kolya, ivan vanya,
  yevgeny evgeny zhenya, pavel pasha, natalia natasha, maria masha, ekaterina katya, francisco paco pancho, jose pepe,
  ignacio nacho, guillermo memo, enrique quique, jesus chuy, giuseppe beppe, johannes hans`);

/** Names that so many people bear that they identify nobody alone, and are seldom a slip for another of them. */
export const COMMON_GIVEN_NAMES = new Set(
  wordsOf(`aaron abbas abd abdul abdullah abu adam adel adrian ahmad ahmed alan albert alberto alejandro aleksandr aleksei
  alex alexander alexandra alexey alfredo ali alice amanda amin amir amy ana anastasia anatoly andre andrea andreas andrei
  andres andrew andrey angel angela ann anna anne anthony anton antonio arthur arturo barbara benjamin bernard boris brian
  bruno carl carla carlos carmen carol caroline catherine charles charlotte chris christian christina christine
  christopher claudia daniel daniela david denis dennis diana diego dmitry donald edward eduardo ekaterina elena
  elizabeth emily emma enrique eric erik eva evgeny fatima felix fernando francis francisco frank friedrich gabriel
  gabriela gary george gloria gregory hamid hans harry hasan hassan hector helen henry hugo hussein ibrahim igor irina
  isabel ismail ivan jack jacob jaime jamal james jan jane janet jason javier jean jeffrey jennifer jessica jesus joan
  joao john jonathan jorge jose joseph joshua juan julia julian julie julio karen karim karl katherine kenneth kevin khalid
  klaus laura leon linda lisa louis louise lucas luis mahmoud manuel marc marco marcos margaret maria marie marina mario
  mark marta martha martin mary matthew maxim michael michel michelle miguel mikhail mohamed mohammad mohammed monica
  muhammad mustafa nancy natalia nicholas nicolas nicole nikolai nina oleg olga omar oscar pablo patricia patrick paul
  paula pavel pedro peter philip pierre rachel rafael ramon raul rebecca reza ricardo richard robert roberto roger roman
  ronald rosa ruth ryan said saleh samuel sandra sara sarah scott sergei sergey sergio simon sofia sophie stefan stephanie
  stephen steven susan svetlana tatiana teresa thomas timothy victor victoria viktor vincent vladimir walter william
  yuri yusuf`),
);
